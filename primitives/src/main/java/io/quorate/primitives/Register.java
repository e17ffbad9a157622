package io.quorate.primitives;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An atomic multi-writer, multi-reader register: each read and each write takes effect at one
 * instant between its call and its return.
 *
 * @param <T> the type of the value, which should be immutable
 */
public interface Register<T extends @Nullable Object> {
  /** Returns the value written last, or the initial value. */
  T read();

  /**
   * Starts a read, and returns a way to wait for its value. The read takes effect between this call
   * and the end of that wait, so reads whose order does not matter can share a round trip.
   */
  default Supplier<T> startRead() {
    T value = read();
    return () -> value;
  }

  /** Replaces the value. */
  void write(T value);
}
