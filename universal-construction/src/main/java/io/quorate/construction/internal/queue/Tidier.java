package io.quorate.construction.internal.queue;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.types.Operation;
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
public final class Tidier {
  private final Errands errands;

  /** The queues that have a round under way, and who waits for its end. */
  private final Map<String, List<Consumer<Outcome<?>>>> rounds = new HashMap<>();

  public Tidier(Errands errands) {
    this.errands = errands;
  }

  /** Tidies up after a caller's own operation. Others' chores are left to them, or to the nodes. */
  public void after(String queue, Answer<?> answer) {
    if (answer.madeChores()) {
      tidy(queue, answer.root(), outcome -> {});
    }
  }

  /** Works until no chore is left or a round fails, and tells how the present round ended. */
  public void tidy(String queue, Root committed, Consumer<Outcome<?>> then) {
    List<Consumer<Outcome<?>>> waiting = rounds.get(queue);
    if (waiting != null) {
      waiting.add(then);
      return;
    }
    Chores chores = committed.chores();
    if (chores.isEmpty()) {
      then.accept(new Outcome.Done<>(true));
      return;
    }
    rounds.put(queue, new ArrayList<>(List.of(then)));
    Map<SegmentId, Operation<Boolean>> work = new LinkedHashMap<>();
    chores.unsealed().forEach(segment -> work.put(segment.id(), segment.seal()));
    chores.doomed().forEach(number -> work.put(committed.idOf(number), Segment.free()));
    runAll(
        queue,
        work,
        outcome -> {
          if (outcome instanceof Outcome.Done<?>) {
            errands.run(queue, QueueType.strikeOff(chores), struck -> endRound(queue, struck));
          } else {
            endRound(queue, Errands.sameFailure(outcome));
          }
        });
  }

  /** Deletes segments that a committed root does not keep. */
  void free(String queue, List<SegmentId> strays, Consumer<Outcome<?>> then) {
    Map<SegmentId, Operation<Boolean>> work = new LinkedHashMap<>();
    strays.forEach(stray -> work.put(stray, Segment.free()));
    runAll(queue, work, then);
  }

  private void endRound(String queue, Outcome<Answer<Boolean>> outcome) {
    List<Consumer<Outcome<?>>> waiting = requireNonNull(rounds.remove(queue));
    if (outcome instanceof Outcome.Done<Answer<Boolean>> done) {
      tidy(queue, done.result().root(), next -> {});
    }
    waiting.forEach(then -> then.accept(outcome));
  }

  /** Ends when all operations have, with a failure if there is one. There must be some. */
  private void runAll(
      String queue, Map<SegmentId, Operation<Boolean>> work, Consumer<Outcome<?>> then) {
    List<Outcome<?>> outcomes = new ArrayList<>();
    Consumer<Outcome<Boolean>> collect =
        outcome -> {
          outcomes.add(outcome instanceof Outcome.Done<?> ? outcomes.size() : 0, outcome);
          if (outcomes.size() == work.size()) {
            then.accept(outcomes.get(0));
          }
        };
    work.forEach((segment, operation) -> errands.run(segment.nameIn(queue), operation, collect));
  }
}
