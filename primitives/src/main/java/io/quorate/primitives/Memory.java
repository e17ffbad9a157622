package io.quorate.primitives;

import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * The shared memory that an algorithm runs on. It offers named atomic registers, a way to wait, and
 * identities. An algorithm that uses nothing else runs unchanged in one JVM, on a cluster and under
 * a test's scheduler.
 *
 * <p>Processes share an object by each building it on the same memory. Every register exists from
 * the start, so building takes no step. An implementation supplies {@link #register}, {@link
 * #backOff} and {@link #newIdentity}, and is safe for many threads.
 *
 * <p>A read, a write or a back-off may throw, for instance when a deadline has passed. A write that
 * threw may still take effect later, so the process that made it counts as crashed.
 */
public interface Memory {
  /** Returns a new, empty memory in this JVM. Its accesses are volatile, and it takes no lock. */
  static Memory local() {
    return new LocalMemory();
  }

  /**
   * Returns the register with this name. All who ask for it pass the same initial value and codec.
   *
   * @param name not empty, without NUL, and under 200 bytes of UTF-8 together with its scopes
   * @param initial what the register reads as until its first write
   * @param codec used only if the values leave the JVM
   */
  <T> Register<T> register(String name, T initial, Codec<T> codec);

  /** Returns the unbounded array of the registers {@code name/0}, {@code name/1} and so on. */
  default <T> RegisterArray<T> array(String name, T initial, Codec<T> codec) {
    return new NamedRegisterArray<>(scope(name), initial, codec);
  }

  /** Returns the part of this memory whose names start with {@code name/}. */
  default Memory scope(String name) {
    return new ScopedMemory(this, ScopedMemory.checkName(name) + "/");
  }

  /**
   * Lets other processes run, for a random time that tends to grow with {@code failures}.
   *
   * @param failures how often the caller has backed off already in this operation
   */
  void backOff(int failures);

  /**
   * Repeats an attempt until it gives a value, and backs off in between.
   *
   * <p>The attempt must change no local state: the value is all that comes out of it. A failed
   * attempt then leaves its process as it found it, which is how a scheduler tells waiting from
   * progress.
   */
  default <T> T poll(Supplier<Optional<T>> attempt) {
    for (int failures = 0; ; failures = Math.max(failures, failures + 1)) {
      Optional<T> value = attempt.get();
      if (value.isPresent()) {
        return value.get();
      }
      backOff(failures);
    }
  }

  /** Waits until the condition holds. As in {@link #poll}, it must change no local state. */
  default void await(BooleanSupplier condition) {
    poll(() -> condition.getAsBoolean() ? Optional.of(true) : Optional.empty());
  }

  /** Returns a number that no other process of this memory has, such as 64 random bits. */
  long newIdentity();
}
