package io.quorate.construction.internal.type.counter;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.UnreadableState;
import java.nio.ByteBuffer;

/** A signed 64-bit counter that starts at zero and never wraps. */
public final class CounterType {
  private static final String NAME = "counter";

  private CounterType() {}

  public static Operation<Long> get() {
    return Operation.reading(CounterType::valueOf);
  }

  /** Answers the new total. Adding zero is a read. */
  public static Operation<Long> add(long delta) {
    if (delta == 0) {
      return get();
    }
    return (state, version) -> {
      long total = sum(valueOf(state), delta);
      byte[] bytes = ByteBuffer.allocate(Long.BYTES).putLong(total).array();
      return Transition.to(new ObjectState(NAME, bytes, version), total);
    };
  }

  private static long valueOf(ObjectState state) {
    if (!state.existsAs(NAME)) {
      return 0;
    }
    if (state.bytes().length != Long.BYTES) {
      throw UnreadableState.ofType(NAME);
    }
    return ByteBuffer.wrap(state.bytes()).getLong();
  }

  private static long sum(long value, long delta) {
    try {
      return Math.addExact(value, delta);
    } catch (ArithmeticException e) {
      throw new ArithmeticException(
          "counter overflow: " + value + " + " + delta + " does not fit in 64 bits");
    }
  }
}
