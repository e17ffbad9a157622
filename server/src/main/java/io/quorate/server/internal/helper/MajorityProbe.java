package io.quorate.server.internal.helper;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Tells whether a majority answers this node, and whether it is near. That goes by the fastest
 * answers, since load and disks can make a near node slow, and nothing makes a far one fast.
 */
final class MajorityProbe {
  private static final long NEAR_NANOS = MILLISECONDS.toNanos(1);

  /** A majority stops being near after so many measurements that all took twice that. */
  private static final int MAX_SLOW_MEASUREMENTS = 30;

  private static final long INTERVAL_NANOS = SECONDS.toNanos(1);

  /**
   * A near majority is measured only by the node's other exchanges, unless there are none for so
   * long.
   */
  private static final int IDLE_INTERVALS = 20;

  /**
   * Code that has just been loaded is slow, so a time that is nearly short enough is taken again.
   */
  private static final int MAX_SAMPLES = 64;

  /** That is done for the first few measurements, and then for one in so many. */
  private static final int RETAKE_PERIOD = 16;

  private static final long RETAKE_BELOW_NANOS = 8 * NEAR_NANOS;
  private static final Exchange SMALL_READ =
      Exchange.of(ObjectNames.MEMBERS, new Step.Read(CellKind.RACE));

  private final EventLoop loop;
  private final ReplicaSetClient replicas;
  private final Runnable onMeasured;

  /** Each waits for the probe that is under way. */
  private final Set<Runnable> waiting = new LinkedHashSet<>();

  private final Runnable onSample = this::onSample;
  private Cancellable probe = Cancellable.NOTHING;
  private Cancellable timer = Cancellable.NOTHING;
  private boolean probing;
  private int samples;
  private long measurements;
  private int slowMeasurements = MAX_SLOW_MEASUREMENTS;

  MajorityProbe(EventLoop loop, ReplicaSetClient replicas, Runnable onMeasured) {
    this.loop = loop;
    this.replicas = replicas;
    this.onMeasured = onMeasured;
  }

  boolean isNear() {
    return slowMeasurements < MAX_SLOW_MEASUREMENTS;
  }

  /** Measures now, and from time to time after that. */
  void measure() {
    boolean retakes = ++measurements <= RETAKE_PERIOD / 4 || measurements % RETAKE_PERIOD == 0;
    samples = retakes ? 0 : MAX_SAMPLES;
    if (slowMeasurements < IDLE_INTERVALS) {
      boolean fast = replicas.takeFastestRoundTripNanos() < 2 * NEAR_NANOS;
      endMeasurement(fast);
    } else {
      await(onSample);
    }
  }

  /** Runs the task when a majority next answers. */
  void await(Runnable task) {
    waiting.add(task);
    if (!probing) {
      probing = true;
      send();
    }
  }

  void cancel(Runnable task) {
    waiting.remove(task);
  }

  void close() {
    probe.cancel();
    timer.cancel();
  }

  private void onAnswered() {
    probing = false;
    List<Runnable> tasks = List.copyOf(waiting);
    waiting.clear();
    tasks.forEach(Runnable::run);
  }

  /** If the others refuse this node's credentials, an operator may yet put that right. */
  private void send() {
    probe =
        replicas.send(
            SMALL_READ,
            replies -> onAnswered(),
            why -> probe = loop.schedule(INTERVAL_NANOS, this::send));
  }

  private void onSample() {
    long nanos = replicas.takeFastestRoundTripNanos();
    boolean fast = nanos < (isNear() ? 2 * NEAR_NANOS : NEAR_NANOS);
    if (!fast && ++samples < MAX_SAMPLES && (nanos < RETAKE_BELOW_NANOS || samples == 1)) {
      await(onSample);
    } else {
      endMeasurement(fast);
    }
  }

  private void endMeasurement(boolean fast) {
    slowMeasurements = fast ? 0 : Math.min(slowMeasurements + 1, MAX_SLOW_MEASUREMENTS);
    timer = loop.schedule(INTERVAL_NANOS, this::measure);
    onMeasured.run();
  }
}
