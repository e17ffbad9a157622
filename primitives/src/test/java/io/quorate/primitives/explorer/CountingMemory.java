package io.quorate.primitives.explorer;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;

/** A local memory that counts steps and registers, for runs too long to explore. */
public final class CountingMemory extends ForwardingMemory {
  private final Set<String> names = ConcurrentHashMap.newKeySet();
  private final LongAdder steps = new LongAdder();

  public CountingMemory() {
    super(Memory.local());
  }

  /** Returns how many registers have been asked for, whether or not they were then used. */
  public int registers() {
    return names.size();
  }

  /** Runs the action, and returns how many reads and writes were made meanwhile. */
  public long stepsOf(Runnable action) {
    long before = steps.sum();
    action.run();
    return steps.sum() - before;
  }

  @Override
  public <T> Register<T> register(String name, T initial, Codec<T> codec) {
    names.add(name);
    return super.register(name, initial, codec);
  }

  @Override
  protected <T> T read(String name, Register<T> register) {
    steps.increment();
    return register.read();
  }

  @Override
  protected <T> void write(String name, Register<T> register, T value) {
    steps.increment();
    register.write(value);
  }
}
