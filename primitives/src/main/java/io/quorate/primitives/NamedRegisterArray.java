package io.quorate.primitives;

import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** An array whose element i is the register named "i" in a scope of a memory. */
final class NamedRegisterArray<T> implements RegisterArray<T> {
  private final Memory scope;
  private final T initial;
  private final Codec<T> codec;

  /** Saves looking up the low indices by name. Threads that race here find the same register. */
  private final AtomicReferenceArray<@Nullable Register<T>> cache = new AtomicReferenceArray<>(64);

  NamedRegisterArray(Memory scope, T initial, Codec<T> codec) {
    this.scope = scope;
    this.initial = initial;
    this.codec = codec;
  }

  @Override
  public Register<T> at(int index) {
    if (index < 0) {
      throw new IllegalArgumentException("a register's index cannot be negative: " + index);
    }
    if (index >= cache.length()) {
      return lookUp(index);
    }
    Register<T> register = cache.get(index);
    if (register == null) {
      register = lookUp(index);
      cache.set(index, register);
    }
    return register;
  }

  private Register<T> lookUp(int index) {
    return scope.register(Integer.toString(index), initial, codec);
  }
}
