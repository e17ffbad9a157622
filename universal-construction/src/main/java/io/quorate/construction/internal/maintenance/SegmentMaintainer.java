package io.quorate.construction.internal.maintenance;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.type.queue.PendingSegmentWork;
import io.quorate.construction.internal.type.queue.QueueCommand;
import io.quorate.construction.internal.type.queue.QueueResult;
import io.quorate.construction.internal.type.queue.QueueState;
import io.quorate.construction.internal.type.queue.SegmentId;
import io.quorate.construction.internal.type.queue.SegmentType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Seals and deletes the segments that a queue's root lists as pending. It works in rounds: first
 * the calls on the segments, and then one on the root that marks them done. It may stop anywhere,
 * because the root then still lists what is left.
 */
public final class SegmentMaintainer {
  private final BackgroundCalls calls;

  /** The queues that have a round under way, and who waits for its end. */
  private final Map<String, List<Consumer<Outcome<?>>>> rounds = new HashMap<>();

  public SegmentMaintainer(BackgroundCalls calls) {
    this.calls = calls;
  }

  /** Does the work that a client's own command added. Others' work is left to them, or to nodes. */
  public void afterOperation(String queue, QueueResult<?> result) {
    if (result.addedSegmentWork()) {
      sealAndDelete(queue, result.root(), outcome -> {});
    }
  }

  /** Works until nothing is pending or a round fails, and tells how the present round ended. */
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
    Map<SegmentId, Command<Boolean>> work = new LinkedHashMap<>();
    pending.unsealed().forEach(segment -> work.put(segment.id(), new SegmentType.Seal(segment)));
    pending
        .pendingDelete()
        .forEach(number -> work.put(committed.idOf(number), new SegmentType.Delete()));
    runAll(
        queue,
        work,
        outcome ->
            outcome.match(
                done ->
                    calls.run(
                        queue,
                        new QueueCommand.MarkDone(pending),
                        marked -> endRound(queue, marked)),
                failure -> endRound(queue, failure.cast())));
  }

  /** Deletes segments that a committed root does not keep. */
  void deleteOrphans(String queue, List<SegmentId> orphans, Consumer<Outcome<Boolean>> then) {
    Map<SegmentId, Command<Boolean>> work = new LinkedHashMap<>();
    orphans.forEach(orphan -> work.put(orphan, new SegmentType.Delete()));
    runAll(queue, work, then);
  }

  private void endRound(String queue, Outcome<QueueResult<Boolean>> outcome) {
    List<Consumer<Outcome<?>>> waiting = requireNonNull(rounds.remove(queue));
    outcome.match(marked -> sealAndDelete(queue, marked.root(), next -> {}), failure -> {});
    waiting.forEach(then -> then.accept(outcome));
  }

  /** Ends when all the commands have, and with a failure if there was one. */
  private void runAll(
      String queue, Map<SegmentId, Command<Boolean>> work, Consumer<Outcome<Boolean>> then) {
    if (work.isEmpty()) {
      then.accept(new Outcome.Success<>(true));
    }
    List<Outcome<Boolean>> outcomes = new ArrayList<>();
    Consumer<Outcome<Boolean>> collect =
        outcome -> {
          outcomes.add(outcome.isSuccess() ? outcomes.size() : 0, outcome);
          if (outcomes.size() == work.size()) {
            then.accept(outcomes.get(0));
          }
        };
    work.forEach((segment, command) -> calls.run(segment.nameIn(queue), command, collect));
  }
}
