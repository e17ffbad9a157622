package io.quorate.primitives.resilient;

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
 * It takes 2n registers, and O(n²) steps for each wish. Threads may share an instance.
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

  private record Wish(int name, boolean granted) {}

  private record Claim(long identity, Wish wish) {}

  private static final Codec<Claim> CLAIM =
      RegisterCodecs.pair(
          RegisterCodecs.LONG,
          Claim::identity,
          RegisterCodecs.pair(
              RegisterCodecs.INT, Wish::name, RegisterCodecs.BOOLEAN, Wish::granted, Wish::new),
          Claim::wish,
          Claim::new);

  private final Memory memory;
  private final int f;
  private final Participation participation;
  private final AtomicSnapshot<Optional<Claim>> claims;

  /** Opens the object that lives in {@code memory}. All processes pass the same parameters. */
  public Renaming(Memory memory, Parameters parameters) {
    this.memory = memory;
    this.f = parameters.f();
    participation = new Participation(memory, parameters.n(), parameters.m() + f);
    claims =
        new AtomicSnapshot<>(
            memory.scope("claims"),
            parameters.n(),
            Optional.empty(),
            RegisterCodecs.optional(CLAIM));
  }

  /**
   * Returns the new name of process {@code me}.
   *
   * @throws IllegalStateException if the process has asked before
   * @throws IllegalArgumentException if it meets another process with the same identity
   */
  public int rename(int me, long identity) {
    // Past the doorway the contention is above λ, so at most f of those who claim ever crash.
    participation.join(me);
    Wish wish = new Wish(NO_NAME, false);
    while (true) {
      Claim mine = new Claim(identity, wish);
      claims.write(me, Optional.of(mine));
      if (wish.granted()) {
        return wish.name();
      }
      wish = memory.poll(() -> nextWish(mine, othersThan(me)));
    }
  }

  /** Grants a wish that nobody shares, or picks another, or has to wait. */
  private Optional<Wish> nextWish(Claim mine, List<Claim> others) {
    if (others.stream().anyMatch(other -> other.identity() == mine.identity())) {
      throw new IllegalArgumentException("two processes have the identity " + mine.identity());
    }
    List<Integer> taken = others.stream().map(other -> other.wish().name()).toList();
    int name = mine.wish().name();
    if (name != NO_NAME && !taken.contains(name)) {
      return Optional.of(new Wish(name, true));
    }
    long ahead =
        others.stream()
            .filter(other -> !other.wish().granted() && other.identity() < mine.identity())
            .count();
    // One of the first f + 1 is correct, and none of them can be pushed past name n + f.
    if (ahead > f) {
      return Optional.empty();
    }
    IntStream free = IntStream.iterate(1, i -> i + 1).filter(i -> !taken.contains(i));
    return Optional.of(new Wish(free.skip(ahead).findFirst().orElseThrow(), false));
  }

  private List<Claim> othersThan(int me) {
    List<Optional<Claim>> all = new ArrayList<>(claims.snapshot());
    all.remove(me);
    return all.stream().flatMap(Optional::stream).toList();
  }
}
