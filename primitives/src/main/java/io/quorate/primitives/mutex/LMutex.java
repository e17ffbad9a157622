package io.quorate.primitives.mutex;

import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterArray;
import io.quorate.primitives.RegisterCodecs;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * ℓ-mutual exclusion: of n processes, numbered from 0, at most ℓ hold it at once.
 *
 * <p>Blocking, and deadlock-free while fewer than ℓ processes crash, wherever they do. It takes 2n
 * - ℓ registers, and O(n(n - ℓ)) steps to acquire without contention. Threads may share an
 * instance. Source: the contract is that of Durand, Raynal and Taubenfeld, <i>Set Agreement and
 * Renaming in the Presence of Contention-Related Crash Failures</i>; the algorithm is Peterson's
 * filter, changed to wait on a count.
 */
public final class LMutex {
  /* Invariant: at most n - j processes are past level j. Suppose that more were, and take the last
   * of them to write victim[j]. It counted too many others to pass, so it passed because yet
   * another process overwrote victim[j]. Then too many processes were past level j - 1.
   *
   * The usual filter waits until nobody else is at its level, which one crash would prevent. */

  private final Memory memory;
  private final int n;
  private final int l;
  private final RegisterArray<Integer> level;
  private final RegisterArray<Integer> victim;

  /** Opens the mutex that lives in {@code memory}. All processes pass the same n and ℓ. */
  public LMutex(Memory memory, int n, int l) {
    if (l < 1 || l > n) {
      throw new IllegalArgumentException("l must be from 1 to n = " + n + ", but is " + l);
    }
    this.memory = memory;
    this.n = n;
    this.l = l;
    level = memory.array("level", 0, RegisterCodecs.INT);
    victim = memory.array("victim", 0, RegisterCodecs.INT);
  }

  /** Waits until process {@code me} holds the mutex. */
  public void acquire(int me) {
    acquireUnless(me, () -> false);
  }

  /**
   * Waits until process {@code me} holds the mutex, or withdraws once it is not needed any more.
   *
   * @param needless asked whenever the process has to wait; it must change no local state
   * @return whether the process holds the mutex
   */
  public boolean acquireUnless(int me, BooleanSupplier needless) {
    Register<Integer> myLevel = levelOf(me);
    if (myLevel.read() != 0) {
      throw new IllegalStateException("process " + me + " already holds or awaits the mutex");
    }
    if (l == n) {
      myLevel.write(1); // There is no level to pass, but release must find the process inside.
    }
    for (int j = 1; j <= n - l; j++) {
      myLevel.write(j);
      victim.at(j).write(me);
      if (!passLevel(me, j, needless)) {
        myLevel.write(0);
        return false;
      }
    }
    return true;
  }

  /** Gives up the mutex that process {@code me} holds. */
  public void release(int me) {
    Interrupts.deferDuring(() -> leave(me));
  }

  private void leave(int me) {
    if (levelOf(me).read() == 0) {
      throw new IllegalStateException("process " + me + " does not hold the mutex");
    }
    levelOf(me).write(0);
  }

  private boolean passLevel(int me, int j, BooleanSupplier needless) {
    return memory.poll(
        () -> {
          if (victim.at(j).read() != me || othersAtOrAbove(j, me) < n - j) {
            return Optional.of(true);
          }
          return needless.getAsBoolean() ? Optional.of(false) : Optional.empty();
        });
  }

  private int othersAtOrAbove(int j, int me) {
    int count = 0;
    for (int process = 0; process < n; process++) {
      if (process != me && level.at(process).read() >= j) {
        count++;
      }
    }
    return count;
  }

  private Register<Integer> levelOf(int process) {
    if (process < 0 || process >= n) {
      throw new IllegalArgumentException(
          "there are " + n + " processes, numbered from 0, so none is " + process);
    }
    return level.at(process);
  }
}
