package io.quorate.primitives.resilient;

import static io.quorate.primitives.RegisterCodecs.BOOLEAN;
import static io.quorate.primitives.RegisterCodecs.INT;
import static io.quorate.primitives.RegisterCodecs.LONG;
import static io.quorate.primitives.RegisterCodecs.pair;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterCodecs;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * One-shot (n + f)-renaming: n processes with distinct identities get distinct names from 1 to n +
 * f. A process's number only says which register it writes, and has no bearing on its name.
 *
 * <p>Blocking. With t = m + f, every correct process gets a name if all of them ask, despite m
 * crashes that are (n - t - 1)-constrained and f at any time. So constrained crashes cost no names.
 * It takes 2n registers, and O(n²) steps for each name that a process tries. Threads may share an
 * instance.
 *
 * <p>Source: the contract is that of Durand, Raynal and Taubenfeld, <i>Pannes de processus liées à
 * la contention</i>, which does not print an algorithm. This one puts their doorway before the
 * f-resilient renaming of Attiya, Bar-Noy, Dolev, Peleg and Reischuk.
 */
public final class Renaming {
  /**
   * The size of the problem, and the crashes to survive.
   *
   * @param n how many processes there are
   * @param m how many λ-constrained crashes are survived
   * @param f how many further crashes, at any time, are survived
   */
  public record Parameters(int n, int m, int f) {
    /** Refuses negative counts, and more crashes than leave one process. */
    public Parameters {
      if (m < 0 || f < 0) {
        throw new IllegalArgumentException("m and f cannot be negative: " + m + " and " + f);
      }
      if ((long) m + f >= n) {
        throw new IllegalArgumentException(
            "surviving " + m + " + " + f + " crashes takes more than n = " + n + " processes");
      }
    }

    /** Returns λ, the highest contention at which a crash counts as constrained. */
    public int lambda() {
      return n - m - f - 1;
    }
  }

  private static final int NO_NAME = 0;

  private record Suggestion(int name, boolean granted) {}

  private record Announcement(long identity, Suggestion suggestion) {}

  private static final Codec<Announcement> ANNOUNCEMENT =
      pair(
          LONG,
          Announcement::identity,
          pair(INT, Suggestion::name, BOOLEAN, Suggestion::granted, Suggestion::new),
          Announcement::suggestion,
          Announcement::new);

  private final Memory memory;
  private final int f;
  private final Doorway doorway;
  private final AtomicSnapshot<Optional<Announcement>> announcements;

  /** Opens the object that lives in {@code memory}. All processes pass the same parameters. */
  public Renaming(Memory memory, Parameters parameters) {
    this.memory = memory;
    this.f = parameters.f();
    doorway = new Doorway(memory, parameters.n(), parameters.m() + f);
    announcements =
        new AtomicSnapshot<>(
            memory.scope("claims"),
            parameters.n(),
            Optional.empty(),
            RegisterCodecs.optional(ANNOUNCEMENT));
  }

  /**
   * Returns the new name of process {@code me}.
   *
   * @throws IllegalStateException if the process has asked before
   * @throws IllegalArgumentException if it meets another process with the same identity
   */
  public int rename(int me, long identity) {
    // Past the doorway the contention is above λ, so at most f of those who get here ever crash.
    doorway.join(me);
    Suggestion suggestion = new Suggestion(NO_NAME, false);
    while (true) {
      Announcement mine = new Announcement(identity, suggestion);
      announcements.write(me, Optional.of(mine));
      if (suggestion.granted()) {
        return suggestion.name();
      }
      suggestion = memory.poll(() -> nextSuggestion(mine, othersThan(me)));
    }
  }

  /**
   * Grants the process its suggested name if no other suggests the same, and otherwise picks
   * another. Returns nothing if the process has to wait.
   */
  private Optional<Suggestion> nextSuggestion(Announcement mine, List<Announcement> others) {
    if (others.stream().anyMatch(other -> other.identity() == mine.identity())) {
      throw new IllegalArgumentException("two processes have the identity " + mine.identity());
    }
    List<Integer> taken = others.stream().map(other -> other.suggestion().name()).toList();
    int name = mine.suggestion().name();
    if (name != NO_NAME && !taken.contains(name)) {
      return Optional.of(new Suggestion(name, true));
    }
    long ahead =
        others.stream()
            .filter(other -> !other.suggestion().granted() && other.identity() < mine.identity())
            .count();
    // Only the f + 1 lowest identities without a name may suggest one. At least one of them is
    // correct, and none of them can be pushed past name n + f.
    if (ahead > f) {
      return Optional.empty();
    }
    IntStream free = IntStream.iterate(1, i -> i + 1).filter(i -> !taken.contains(i));
    return Optional.of(new Suggestion(free.skip(ahead).findFirst().orElseThrow(), false));
  }

  private List<Announcement> othersThan(int me) {
    List<Optional<Announcement>> all = new ArrayList<>(announcements.snapshot());
    all.remove(me);
    return all.stream().flatMap(Optional::stream).toList();
  }
}
