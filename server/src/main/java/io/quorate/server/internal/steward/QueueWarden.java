package io.quorate.server.internal.steward;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.internal.quorum.Alarm;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.queue.Errands;
import io.quorate.construction.internal.queue.Inspection;
import io.quorate.construction.internal.queue.Root;
import io.quorate.construction.internal.queue.Segment;
import io.quorate.construction.internal.queue.SegmentId;
import io.quorate.construction.internal.queue.Tidier;
import io.quorate.construction.internal.types.State;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Tidies up after the users of queues: ends the leases that nobody renews, does the chores of
 * clients that died, and deletes the segments that a slow sealer wrote too late. What is on this
 * node's disk only tells it where to look; it acts on what it then reads from a majority.
 */
final class QueueWarden implements Duty {
  /** A busy queue is visited this often, so a lease may last that much longer than asked for. */
  private static final long GAP_NANOS = MILLISECONDS.toNanos(250);

  private static final int MAX_VISITS = 16;
  private static final int MAX_TRACKED = 200_000;

  /** What a queue counts for beside its leases and segments. */
  private static final int QUEUE_WEIGHT = 10;

  private final Loop loop;
  private final Errands errands;
  private final Tidier tidier;
  private final Map<String, Ward> wards = new HashMap<>();
  private final Deque<Ward> due = new ArrayDeque<>();
  private int visits;
  private int tracked;

  QueueWarden(Loop loop, Participant participant) {
    this.loop = loop;
    this.errands = new Errands(loop, participant);
    this.tidier = new Tidier(errands);
  }

  @Override
  public boolean covers(String type) {
    return type.equals(Root.TYPE) || type.equals(Segment.TYPE);
  }

  @Override
  public boolean saw(String name, State state) {
    if (state.type().equals(Segment.TYPE)) {
      SegmentId segment = SegmentId.of(name);
      return segment == null || track(SegmentId.queueOf(name), segment);
    }
    Ward ward = wards.get(name);
    if (ward != null) {
      ward.onChange();
      return true;
    }
    return !needsCare(state) || track(name, null);
  }

  private static boolean needsCare(State state) {
    return Outcome.of(() -> Root.seenIn(state)) instanceof Outcome.Done<Root> readable
        && !readable.result().isAtRest();
  }

  private boolean track(String queue, @Nullable SegmentId suspect) {
    if (tracked >= MAX_TRACKED) {
      return false;
    }
    Ward ward = wards.computeIfAbsent(queue, Ward::new);
    if (suspect != null) {
      ward.inspection.suspect(suspect);
    }
    ward.weigh();
    ward.onChange();
    return true;
  }

  private void startVisits() {
    while (visits < MAX_VISITS && !due.isEmpty()) {
      visits++;
      due.remove().visit();
    }
  }

  /** A queue under watch. It waits for its alarm, or for its turn, or is being visited. */
  private final class Ward {
    final String name;
    final Inspection inspection;
    final Alarm alarm = new Alarm(loop, this::onAlarm);
    boolean busy;
    boolean changed;
    int weight;

    Ward(String name) {
      this.name = name;
      this.inspection = new Inspection(name, errands, tidier);
    }

    void onChange() {
      changed = true;
      if (!busy) {
        alarm.ringBy(loop.nanoTime() + GAP_NANOS);
      }
    }

    void onAlarm() {
      busy = true;
      due.add(this);
      startVisits();
    }

    void visit() {
      changed = false;
      inspection.visit(this::visited);
    }

    void visited(Outcome<?> outcome) {
      busy = false;
      visits--;
      weigh();
      long now = loop.nanoTime();
      OptionalLong next = inspection.nanosToNextVisit();
      // What throws now will throw again, until the queue changes.
      boolean hopeless = outcome instanceof Outcome.Threw<?>;
      boolean failed = !hopeless && !(outcome instanceof Outcome.Done<?>);
      if (changed || failed) {
        alarm.ringBy(now + GAP_NANOS);
      }
      if (next.isPresent() && !hopeless) {
        alarm.ringBy(now + (next.getAsLong() == 0 ? GAP_NANOS : next.getAsLong()));
      } else if (!changed && !failed) {
        wards.remove(name);
        tracked -= weight;
      }
      startVisits();
    }

    void weigh() {
      tracked -= weight;
      weight = QUEUE_WEIGHT + inspection.size();
      tracked += weight;
    }
  }
}
