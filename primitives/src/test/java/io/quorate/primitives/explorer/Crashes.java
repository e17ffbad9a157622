package io.quorate.primitives.explorer;

/**
 * The crashes that a run may have. The contention is the number of processes that have taken a
 * step. A process may crash before any of its steps, the first included.
 *
 * @param anywhere how many may happen at any time
 * @param constrained how many more may happen while the contention is at most {@code lambda}
 */
public record Crashes(int anywhere, int constrained, int lambda) {
  public static final Crashes NONE = anywhere(0);

  public Crashes {
    if (anywhere < 0 || constrained < 0) {
      throw new IllegalArgumentException("a number of crashes cannot be negative");
    }
  }

  public static Crashes anywhere(int count) {
    return new Crashes(count, 0, 0);
  }

  public static Crashes constrained(int count, int lambda) {
    return new Crashes(0, count, lambda);
  }
}
