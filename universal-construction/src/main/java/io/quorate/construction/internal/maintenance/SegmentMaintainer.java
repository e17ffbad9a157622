package io.quorate.construction.internal.maintenance;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.type.queue.PendingSegmentWork;
import io.quorate.construction.internal.type.queue.QueueResult;
import io.quorate.construction.internal.type.queue.QueueState;
import io.quorate.construction.internal.type.queue.QueueType;
import io.quorate.construction.internal.type.queue.Segment;
import io.quorate.construction.internal.type.queue.SegmentId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Does the chores that roots name, in rounds: first the work on segments, then one operation that
 * strikes it off. It may stop anywhere, as the root then still names what is left.
 */
public final class SegmentMaintainer {
  private final BackgroundCalls backgroundCalls;

  /** The queues that have a round under way, and who waits for its end. */
  private final Map<String, List<Consumer<Outcome<?>>>> rounds = new HashMap<>();

  public SegmentMaintainer(BackgroundCalls backgroundCalls) {
    this.backgroundCalls = backgroundCalls;
  }

  /** Tidies up after a caller's own operation. Others' chores are left to them, or to the nodes. */
  public void afterOperation(String queue, QueueResult<?> answer) {
    if (answer.addedSegmentWork()) {
      sealAndDelete(queue, answer.root(), outcome -> {});
    }
  }

  /** Works until no chore is left or a round fails, and tells how the present round ended. */
  public void sealAndDelete(String queue, QueueState committed, Consumer<Outcome<?>> then) {
    List<Consumer<Outcome<?>>> waiting = rounds.get(queue);
    if (waiting != null) {
      waiting.add(then);
      return;
    }
    PendingSegmentWork pending = committed.pendingWork();
    if (pending.isEmpty()) {
      then.accept(new Outcome.Success<>(true));
      return;
    }
    rounds.put(queue, new ArrayList<>(List.of(then)));
    Map<SegmentId, Operation<Boolean>> work = new LinkedHashMap<>();
    pending.unsealed().forEach(segment -> work.put(segment.id(), segment.seal()));
    pending.pendingDelete().forEach(number -> work.put(committed.idOf(number), Segment.delete()));
    runAll(
        queue,
        work,
        outcome -> {
          if (outcome instanceof Outcome.Success<?>) {
            backgroundCalls.run(
                queue, QueueType.markDone(pending), marked -> endRound(queue, marked));
          } else {
            endRound(queue, BackgroundCalls.sameFailure(outcome));
          }
        });
  }

  /** Deletes segments that a committed root does not keep. */
  void deleteOrphans(String queue, List<SegmentId> orphans, Consumer<Outcome<?>> then) {
    Map<SegmentId, Operation<Boolean>> work = new LinkedHashMap<>();
    orphans.forEach(orphan -> work.put(orphan, Segment.delete()));
    runAll(queue, work, then);
  }

  private void endRound(String queue, Outcome<QueueResult<Boolean>> outcome) {
    List<Consumer<Outcome<?>>> waiting = requireNonNull(rounds.remove(queue));
    if (outcome instanceof Outcome.Success<QueueResult<Boolean>> done) {
      sealAndDelete(queue, done.result().root(), next -> {});
    }
    waiting.forEach(then -> then.accept(outcome));
  }

  /** Ends when all operations have, with a failure if there is one. There must be some. */
  private void runAll(
      String queue, Map<SegmentId, Operation<Boolean>> work, Consumer<Outcome<?>> then) {
    List<Outcome<?>> outcomes = new ArrayList<>();
    Consumer<Outcome<Boolean>> collect =
        outcome -> {
          outcomes.add(outcome instanceof Outcome.Success<?> ? outcomes.size() : 0, outcome);
          if (outcomes.size() == work.size()) {
            then.accept(outcomes.get(0));
          }
        };
    work.forEach(
        (segment, operation) -> backgroundCalls.run(segment.nameIn(queue), operation, collect));
  }
}
