package io.quorate.primitives.explorer;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import java.util.Optional;
import java.util.function.Supplier;

/** A memory that passes everything on. A test overrides the accesses that it wants to see. */
public abstract class ForwardingMemory implements Memory {
  private final Memory target;

  protected ForwardingMemory(Memory target) {
    this.target = target;
  }

  protected <T> T read(String name, Register<T> register) {
    return register.read();
  }

  protected <T> void write(String name, Register<T> register, T value) {
    register.write(value);
  }

  @Override
  public <T> Register<T> register(String name, T initial, Codec<T> codec) {
    Register<T> register = target.register(name, initial, codec);
    return new Register<>() {
      @Override
      public T read() {
        return ForwardingMemory.this.read(name, register);
      }

      @Override
      public void write(T value) {
        ForwardingMemory.this.write(name, register, value);
      }
    };
  }

  @Override
  public void backOff(int failures) {
    target.backOff(failures);
  }

  @Override
  public <T> T poll(Supplier<Optional<T>> attempt) {
    return target.poll(attempt);
  }

  @Override
  public long newIdentity() {
    return target.newIdentity();
  }
}
