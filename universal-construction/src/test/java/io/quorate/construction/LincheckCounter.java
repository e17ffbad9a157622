package io.quorate.construction;

import org.jetbrains.lincheck.datastructures.Operation;

/** The operations that Lincheck runs on a shared counter, whichever construction implements it. */
public abstract class LincheckCounter {
  protected final SharedObject<Integer> counter;

  protected LincheckCounter(SharedObject<Integer> counter) {
    this.counter = counter;
  }

  @Operation
  public int increment() {
    return counter.invoke(n -> Transition.to(n + 1, n));
  }

  @Operation
  public int read() {
    return counter.read();
  }

  /** The specification that Lincheck compares the results with. */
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

    public static int doubledIfOdd(int n) {
      if (n == 2) {
        throw new IllegalStateException("two");
      }
      return n % 2 == 1 ? 2 * n : n;
    }
  }
}
