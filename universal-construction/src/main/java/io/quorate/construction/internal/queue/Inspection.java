package io.quorate.construction.internal.queue;

import io.quorate.construction.internal.cell.Outcome;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;

/** What a node does for one queue, visit by visit, in case that its users do not. */
public final class Inspection {
  private static final int MAX_STRAYS_AT_ONCE = 64;

  private final String queue;
  private final Errands errands;
  private final Tidier tidier;
  private final Vigil vigil = new Vigil();

  /** Segments that were written, perhaps by a slow sealer after they had been freed. */
  private final Set<SegmentId> suspects = new LinkedHashSet<>();

  private Set<SegmentId> choresAtLastVisit = Set.of();

  public Inspection(String queue, Errands errands, Tidier tidier) {
    this.queue = queue;
    this.errands = errands;
    this.tidier = tidier;
  }

  public void suspect(SegmentId segment) {
    suspects.add(segment);
  }

  /** The number of things that it keeps track of. */
  public int size() {
    return suspects.size() + vigil.size() + choresAtLastVisit.size();
  }

  /** The time until it has more to do, if it has, unless the queue changes. */
  public OptionalLong nanosToNextVisit() {
    return suspects.isEmpty() && choresAtLastVisit.isEmpty()
        ? vigil.nanosLeft(errands.loop().nanoTime())
        : OptionalLong.of(0);
  }

  /** Reads the root, and does the work that it shows. */
  public void visit(Consumer<Outcome<?>> then) {
    // A segment is written only after it was closed, so a read that starts later knows of it. One
    // that started earlier could miss a whole new life of the queue.
    List<SegmentId> judged = List.copyOf(suspects);
    errands.run(
        queue,
        QueueType.look(),
        outcome -> {
          if (outcome instanceof Outcome.Done<Root> done) {
            act(done.result(), judged, then);
          } else {
            then.accept(outcome);
          }
        });
  }

  private void act(Root root, List<SegmentId> judged, Consumer<Outcome<?>> then) {
    long now = errands.loop().nanoTime();
    vigil.see(root, now);
    judged.stream().filter(root::keeps).forEach(suspects::remove);
    List<SegmentId> strays =
        judged.stream().filter(id -> !root.keeps(id)).limit(MAX_STRAYS_AT_ONCE).toList();
    // Whoever made a chore is usually at it. Only one that is left lying is ours.
    boolean neglected = !Collections.disjoint(choresAtLastVisit, root.chores().ids());
    choresAtLastVisit = root.chores().ids();

    Set<Long> overdue = vigil.overdue(now);
    Consumer<Outcome<?>> freeStrays =
        outcome -> {
          if (outcome instanceof Outcome.Done<?> && !strays.isEmpty()) {
            free(strays, then);
          } else {
            then.accept(outcome);
          }
        };
    if (neglected) {
      tidier.tidy(queue, root, outcome -> {});
    }
    if (overdue.isEmpty()) {
      freeStrays.accept(new Outcome.Done<>(true));
    } else {
      errands.run(queue, QueueType.expire(overdue), freeStrays::accept);
    }
  }

  private void free(List<SegmentId> strays, Consumer<Outcome<?>> then) {
    // Now, and not afterwards: a sealer that writes one again meanwhile makes it a suspect again.
    strays.forEach(suspects::remove);
    tidier.free(
        queue,
        strays,
        outcome -> {
          if (!(outcome instanceof Outcome.Done<?>)) {
            suspects.addAll(strays);
          }
          then.accept(outcome);
        });
  }
}
