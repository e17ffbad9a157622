package io.quorate.construction.internal.classic;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterCodecs;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * One process's handle on the registers of a consensus object that is used over and over. Each
 * value carries the epoch in which it was written, and a value of an older epoch reads as the
 * initial one. So opening the slot under a higher epoch resets it, in no steps.
 *
 * <p>Nothing here stops a late write from burying a newer one. The racing's pins do that.
 */
final class Slot {
  private record Stamped<T>(long epoch, T value) {}

  private final Memory memory;
  private final Map<String, Register<?>> registers = new HashMap<>();

  Slot(Memory memory) {
    this.memory = memory;
  }

  /** Returns the slot as it looks in an epoch, counted from 1. */
  Memory open(long epoch) {
    return new Memory() {
      @Override
      public <T> Register<T> register(String name, T initial, Codec<T> codec) {
        return new EpochRegister<>(stamped(name, initial, codec), epoch, initial);
      }

      @Override
      public void backOff(int failures) {
        memory.backOff(failures);
      }

      @Override
      public long newIdentity() {
        return memory.newIdentity();
      }
    };
  }

  @SuppressWarnings("unchecked") // A name has the same type in every epoch.
  private <T> Register<Stamped<T>> stamped(String name, T initial, Codec<T> codec) {
    return (Register<Stamped<T>>)
        registers.computeIfAbsent(
            name,
            absent ->
                memory.register(
                    name,
                    new Stamped<>(0, initial),
                    RegisterCodecs.<Stamped<T>, Long, T>pair(
                        RegisterCodecs.LONG, Stamped::epoch, codec, Stamped::value, Stamped::new)));
  }

  private record EpochRegister<T>(Register<Stamped<T>> register, long epoch, T initial)
      implements Register<T> {
    @Override
    public T read() {
      return current(register.read());
    }

    @Override
    public Supplier<T> startRead() {
      Supplier<Stamped<T>> read = register.startRead();
      return () -> current(read.get());
    }

    @Override
    public void write(T value) {
      register.write(new Stamped<>(epoch, value));
    }

    private T current(Stamped<T> stamped) {
      return stamped.epoch() < epoch ? initial : stamped.value();
    }
  }
}
