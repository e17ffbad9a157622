package io.quorate.construction.internal.type.counter;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.BinaryReader;
import io.quorate.construction.internal.object.BinaryWriter;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ObjectType;
import io.quorate.construction.internal.object.RemoteCommand;
import java.util.List;

/** A signed 64-bit counter that starts at zero and never wraps. */
public final class CounterType implements ObjectType {
  public static final String NAME = "counter";

  @Override
  public List<String> names() {
    return List.of(NAME);
  }

  @Override
  public String usage() {
    return "Use counter(name) in Java, CounterAdd and CounterGet in gRPC, or the command add";
  }

  /** Answers the new total. Adding zero is a read. */
  public record Add(long delta) implements RemoteCommand<Long> {
    @Override
    public Transition<ObjectState, Long> apply(ObjectState state, long version) {
      long before = totalOf(state);
      if (isReadOnly()) {
        return Transition.to(state, before);
      }
      long total = sum(before, delta);
      byte[] bytes = new BinaryWriter(Long.BYTES).putLong(total).toBytes();
      return Transition.to(new ObjectState(NAME, bytes, version, 0, state.lifetime()), total);
    }

    @Override
    public boolean isReadOnly() {
      return delta == 0;
    }

    @Override
    public long note(ObjectState before) {
      return totalOf(before);
    }

    @Override
    public long nextNote(long totalBefore) {
      return totalBefore + delta;
    }

    @Override
    public Long recover(Applied applied) {
      return nextNote(applied.note());
    }
  }

  private static long totalOf(ObjectState state) {
    return state.existsAs(NAME)
        ? BinaryReader.decode(NAME, state.bytes(), BinaryReader::getLong)
        : 0;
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
