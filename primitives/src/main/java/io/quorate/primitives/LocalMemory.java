package io.quorate.primitives;

import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** Registers on this JVM's heap. */
final class LocalMemory implements Memory {
  /** Parking costs tens of microseconds, which is more than most conflicts last. */
  private static final int SPINNING_FAILURES = 3;

  private static final int LONGEST_DOUBLING = 10;

  /** Not a hash map, whose bin locks would let a paused thread block the others. */
  private final ConcurrentMap<String, Named> registers = new ConcurrentSkipListMap<>();

  private final AtomicLong identities = new AtomicLong();

  private record Named(String type, Register<?> register) {}

  @Override
  @SuppressWarnings("unchecked") // All who use a name pass the same codec.
  public <T> Register<T> register(String name, T initial, Codec<T> codec) {
    Named named =
        registers.computeIfAbsent(
            Scope.checked(name), absent -> new Named(codec.type(), new LocalRegister<>(initial)));
    if (!named.type().equals(codec.type())) {
      throw new IllegalArgumentException(
          "the register " + name + " holds " + named.type() + ", not " + codec.type());
    }
    return (Register<T>) named.register();
  }

  @Override
  public void backOff(int failures) {
    int window = 1 << Math.min(failures, LONGEST_DOUBLING);
    if (failures < SPINNING_FAILURES) {
      for (int spins = ThreadLocalRandom.current().nextInt(32 * window); spins > 0; spins--) {
        Thread.onSpinWait();
      }
    } else {
      LockSupport.parkNanos(1 + ThreadLocalRandom.current().nextInt(1_000 * window));
    }
  }

  @Override
  public long newIdentity() {
    return identities.incrementAndGet();
  }
}
