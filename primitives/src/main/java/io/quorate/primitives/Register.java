package io.quorate.primitives;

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

  /** Replaces the value. */
  void write(T value);
}
