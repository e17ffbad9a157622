package io.quorate.construction.internal.pipelined;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** One participant's calls on one object: one batch at a time, and those that wait for the next. */
final class ObjectQueue {
  private final Participant participant;
  private final String name;
  private final Deque<Invocation<?>> waiting = new ArrayDeque<>(2);
  private @Nullable Batch running;
  private int aborted;

  ObjectQueue(Participant participant, String name) {
    this.participant = participant;
    this.name = name;
  }

  Participant participant() {
    return participant;
  }

  void add(Invocation<?> invocation) {
    invocation.call().onCancel(this::onAbort);
    waiting.add(invocation);
    if (running != null) {
      running.shortenBackoffFor(invocation.call());
    }
  }

  long nanosToFirstDeadline(long now) {
    long nanos = Long.MAX_VALUE;
    for (Invocation<?> invocation : waiting) {
      if (!invocation.call().hasEnded()) {
        nanos = Math.min(nanos, invocation.call().deadline() - now);
      }
    }
    return nanos;
  }

  /** The next waiting call that is still open. */
  @Nullable Invocation<?> poll() {
    Invocation<?> next = waiting.poll();
    while (next != null && next.call().hasEnded()) {
      aborted--;
      next = waiting.poll();
    }
    return next;
  }

  void startBatch() {
    Batch batch = new Batch(this);
    batch.admitWaiting();
    if (batch.isEmpty()) {
      participant.removeQueue(name);
    } else {
      running = batch;
      new Proposer(participant, name, batch).start();
    }
  }

  void onBatchOver() {
    running = null;
    if (waiting.isEmpty()) {
      participant.removeQueue(name);
    } else {
      participant.startSoon(this);
    }
  }

  /** Calls that time out behind a batch with a long deadline must not pile up. */
  private void onAbort() {
    if (++aborted > waiting.size() / 2) {
      waiting.removeIf(invocation -> invocation.call().hasEnded());
      aborted = 0;
    }
  }
}
