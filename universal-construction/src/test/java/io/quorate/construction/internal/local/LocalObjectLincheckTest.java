package io.quorate.construction.internal.local;

import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.junit.jupiter.api.Test;

/** Lincheck also switches threads inside a cell's write, and around a ticket's commit mark. */
public class LocalObjectLincheckTest {
  // Lincheck picks the schedule, so pauses would only slow it down.
  private final SharedObject<Integer> counter =
      new LocalObject<>(LocalCells.holding(0), pauses -> {});

  @Operation
  public int increment() {
    return counter.invoke(n -> Transition.to(n + 1, n));
  }

  /** Changes the state, leaves it alone or throws, depending on the state. */
  @Operation
  public int doubleIfOdd() {
    return counter.invoke(n -> Transition.to(SequentialCounter.doubledIfOdd(n), n));
  }

  @Operation
  public int read() {
    return counter.read();
  }

  @Test
  void isLinearizableAndObstructionFree() {
    new ModelCheckingOptions()
        .sequentialSpecification(SequentialCounter.class)
        .checkObstructionFreedom(true)
        .minimizeFailedScenario(false)
        .actorsBefore(1)
        .threads(2)
        .actorsPerThread(2)
        .actorsAfter(1)
        .iterations(6)
        .invocationsPerIteration(120)
        .check(getClass());
  }

  public static class SequentialCounter {
    private int count;

    public int increment() {
      return count++;
    }

    public int doubleIfOdd() {
      int before = count;
      count = doubledIfOdd(count);
      return before;
    }

    public int read() {
      return count;
    }

    static int doubledIfOdd(int n) {
      if (n == 2) {
        throw new IllegalStateException("two");
      }
      return n % 2 == 1 ? 2 * n : n;
    }
  }
}
