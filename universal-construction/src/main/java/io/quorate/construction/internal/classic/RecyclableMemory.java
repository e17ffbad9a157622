package io.quorate.construction.internal.classic;

import static io.quorate.primitives.RegisterCodecs.LONG;
import static io.quorate.primitives.RegisterCodecs.pair;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * One process's handle on a slot: the registers of a consensus object that many laps use in turn.
 * Each value carries the epoch in which it was written, and a value of an older epoch reads as the
 * initial one. So opening the slot under a higher epoch resets it, in no steps.
 *
 * <p>Nothing here stops a late write from overwriting a newer one. The pins of {@link
 * RecyclingRacing} do that.
 */
final class RecyclableMemory {
  private record EpochValue<T>(long epoch, T value) {
    static <T> Codec<EpochValue<T>> codec(Codec<T> values) {
      return pair(LONG, EpochValue::epoch, values, EpochValue::value, EpochValue::new);
    }
  }

  private final Memory memory;
  private final Map<String, Register<?>> registers = new HashMap<>();

  RecyclableMemory(Memory memory) {
    this.memory = memory;
  }

  /** Returns the slot as it looks in an epoch, counted from 1. */
  Memory open(long epoch) {
    return new Memory() {
      @Override
      public <T> Register<T> register(String name, T initial, Codec<T> codec) {
        return new EpochRegister<>(backingRegister(name, initial, codec), epoch, initial);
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
  private <T> Register<EpochValue<T>> backingRegister(String name, T initial, Codec<T> codec) {
    Function<String, Register<?>> create =
        absent -> memory.register(name, new EpochValue<>(0, initial), EpochValue.codec(codec));
    return (Register<EpochValue<T>>) registers.computeIfAbsent(name, create);
  }

  private record EpochRegister<T>(Register<EpochValue<T>> register, long epoch, T initial)
      implements Register<T> {
    @Override
    public T read() {
      return current(register.read());
    }

    @Override
    public Supplier<T> startRead() {
      Supplier<EpochValue<T>> read = register.startRead();
      return () -> current(read.get());
    }

    @Override
    public void write(T value) {
      register.write(new EpochValue<>(epoch, value));
    }

    private T current(EpochValue<T> stored) {
      return stored.epoch() < epoch ? initial : stored.value();
    }
  }
}
