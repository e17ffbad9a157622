package io.quorate.primitives.resilient;

import static java.util.Objects.requireNonNull;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.mutex.LMutex;
import java.util.Optional;

/**
 * One-shot k-set agreement: each of n processes proposes a value and decides one that was proposed,
 * and at most k different values are decided.
 *
 * <p>Blocking. Every correct process decides if all of them propose, despite 2m + ℓ - k crashes
 * that are (n - ℓ)-constrained and f - 1 at any time. It takes O(n) registers, and O(n²) steps when
 * nobody has to wait. Threads may share an instance. Source: Algorithm 1 of Durand, Raynal and
 * Taubenfeld, <i>Pannes de processus liées à la contention</i>.
 *
 * @param <T> the type of the values
 */
public final class SetAgreement<T> {
  /**
   * The size of the problem, and the crashes to survive. Moving one from f to m gives up one crash
   * at any time for two constrained ones.
   *
   * @param n how many processes there are
   * @param k how many values may be decided: m + f
   * @param m how many of those may come from processes that saw a contention of at most λ
   * @param f how many may come from the others; at least 1
   * @param l sets λ to n - ℓ; at least k
   */
  public record Parameters(int n, int k, int m, int f, int l) {
    /** Refuses parameters outside the paper's Theorem 1. */
    public Parameters {
      require(m >= 0, "m cannot be negative, but is " + m);
      require(f >= 1, "f must be at least 1, but is " + f);
      require((long) m + f == k, "m + f must equal k, but " + m + " + " + f + " is not " + k);
      require(l >= k, "l must be at least k = " + k + ", but is " + l);
      long t = (long) m + l - 1;
      require(t < n, "surviving " + t + " crashes takes more than n = " + n + " processes");
    }

    /** Returns λ, the highest contention at which a crash counts as constrained. */
    public int lambda() {
      return n - l;
    }

    /** Returns how many λ-constrained crashes are survived. */
    public int constrainedCrashes() {
      return 2 * m + l - k;
    }

    /** Returns how many further crashes, at any time, are survived. */
    public int unconstrainedCrashes() {
      return f - 1;
    }

    private static void require(boolean condition, String reason) {
      if (!condition) {
        throw new IllegalArgumentException(reason);
      }
    }
  }

  /* A process that saw a contention above λ is in group 1, and any other is in group 2. Each group
   * has a mutex of its own, which admits f and m processes respectively.
   *
   * Group 1 exists only once the contention is past λ, so at most f - 1 of its members crash. If no
   * correct process is in it, the ℓ processes that started last or never have all crashed, which
   * leaves at most m - 1 crashes for group 2. Either way some mutex lets a correct process
   * through. */

  private final Memory memory;
  private final Parameters parameters;
  private final Doorway doorway;
  private final Register<Optional<T>> decision;

  /** Opens the object that lives in {@code memory}. All processes pass the same arguments. */
  public SetAgreement(Memory memory, Parameters parameters, Codec<T> codec) {
    this.memory = memory;
    this.parameters = parameters;
    int t = parameters.constrainedCrashes() + parameters.unconstrainedCrashes();
    doorway = new Doorway(memory, parameters.n(), t);
    decision = memory.register("DEC", Optional.empty(), RegisterCodecs.optional(codec));
  }

  /**
   * Proposes a value for process {@code me}, and returns its decision.
   *
   * @throws IllegalStateException if the process has proposed before
   */
  public T propose(int me, T value) {
    requireNonNull(value, "cannot propose null");
    // With m = 0, n - t is above λ, so nobody is in group 2.
    LMutex mutex =
        doorway.join(me) > parameters.lambda()
            ? new LMutex(memory.scope("MUTEX/1"), parameters.n(), parameters.f())
            : new LMutex(memory.scope("MUTEX/2"), parameters.n(), parameters.m());
    // The paper's threads T1 and T2 in one: watch DEC while waiting for the mutex.
    if (mutex.acquireUnless(me, () -> decision.read().isPresent())) {
      // All who find DEC empty hold a mutex when its first write happens: at most m + f.
      if (decision.read().isEmpty()) {
        decision.write(Optional.of(value));
      }
      mutex.release(me);
    }
    return decision.read().orElseThrow();
  }
}
