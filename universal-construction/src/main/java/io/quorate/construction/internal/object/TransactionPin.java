package io.quorate.construction.internal.object;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.random.RandomGenerator;

/**
 * A transaction's request that others leave a name alone for a while. It bears on progress only:
 * anybody may remove it, and the transaction then finds a conflict.
 *
 * @param age when the transaction first began. Of two that meet, the one with the lower number
 *     wins.
 * @param waitMillis how long others wait before they take its owner for dead
 */
public record TransactionPin(long age, int waitMillis) {
  /** A dead client must never delay others by seconds. */
  public static final int MAX_WAIT_MILLIS = 800;

  /** The low bits tell apart those that began in the same microsecond. */
  public static long ageOf(long beganAtMicros, RandomGenerator random) {
    return Math.max(1, beganAtMicros << 10 | random.nextInt(1 << 10));
  }

  public boolean isOlderThan(TransactionPin other) {
    return age < other.age;
  }

  public long waitNanos() {
    return MILLISECONDS.toNanos(waitMillis);
  }

  public void write(BinaryWriter out) {
    out.putLong(age).putShort(waitMillis);
  }

  public static TransactionPin read(BinaryReader in) {
    return new TransactionPin(in.getLong(), Math.min(in.getUnsignedShort(), MAX_WAIT_MILLIS));
  }
}
