package io.quorate.primitives;

import java.time.Duration;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;

/** Registers on this JVM's heap. */
final class LocalMemory implements Memory {
  private static final ExponentialBackoff BACKOFF =
      new ExponentialBackoff(Duration.ofNanos(500), Duration.ofMillis(1));

  /** Not a hash map, whose bin locks would let a paused thread block the others. */
  private final ConcurrentMap<String, TypedRegister> registers = new ConcurrentSkipListMap<>();

  private final AtomicLong identities = new AtomicLong();

  private record TypedRegister(String type, Register<?> register) {}

  @Override
  @SuppressWarnings("unchecked") // All who use a name pass the same codec.
  public <T> Register<T> register(String name, T initial, Codec<T> codec) {
    TypedRegister typed =
        registers.computeIfAbsent(
            ScopedMemory.checkName(name),
            absent -> new TypedRegister(codec.type(), new LocalRegister<>(initial)));
    if (!typed.type().equals(codec.type())) {
      throw new IllegalArgumentException(
          "the register " + name + " holds " + typed.type() + ", not " + codec.type());
    }
    return (Register<T>) typed.register();
  }

  @Override
  public void backOff(int failures) {
    BACKOFF.pause(failures);
  }

  @Override
  public long newIdentity() {
    return identities.incrementAndGet();
  }
}
