package io.quorate.bench.stress;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Registers too weak to be atomic: a read may pass an earlier write to another register. Each
 * request makes a new one, so threads must share the object that is built on them.
 */
final class ReleaseAcquireMemory implements Memory {
  @Override
  public <T> Register<T> register(String name, T initial, Codec<T> codec) {
    AtomicReference<T> cell = new AtomicReference<>(initial);
    return new Register<>() {
      @Override
      public T read() {
        return cell.getAcquire();
      }

      @Override
      public void write(T value) {
        cell.setRelease(value);
      }
    };
  }

  @Override
  public void backOff(int failures) {
    Thread.onSpinWait();
  }

  @Override
  public long newIdentity() {
    return ThreadLocalRandom.current().nextLong();
  }
}
