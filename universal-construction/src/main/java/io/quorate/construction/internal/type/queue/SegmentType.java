package io.quorate.construction.internal.type.queue;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.BinaryReader;
import io.quorate.construction.internal.object.BinaryWriter;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ObjectType;
import java.util.List;
import java.util.Optional;

/** The type of a queue's sealed segments, and the commands on them. */
public final class SegmentType implements ObjectType {
  private static final String NAME = "queue-segment";

  @Override
  public List<String> names() {
    return List.of(NAME);
  }

  @Override
  public Layout layout() {
    return Layout.PART;
  }

  @Override
  public Maintenance maintenance() {
    return Maintenance.QUEUE;
  }

  public record Read(SegmentId id) implements Command.Query<Optional<Segment>> {
    @Override
    public Optional<Segment> query(ObjectState state) {
      return state.existsAs(NAME)
          ? Optional.of(
              new Segment(
                  id, BinaryReader.decode(QueueType.NAME, state.bytes(), EncodedItems::read)))
          : Optional.empty();
    }
  }

  /** Stores a segment. That is allowed only once a committed root has closed or reserved it. */
  public record Seal(Segment segment) implements Command<Boolean> {
    @Override
    public Transition<ObjectState, Boolean> apply(ObjectState state, long version) {
      BinaryWriter out = new BinaryWriter();
      segment.items().write(out);
      return Transition.to(
          state.existsAs(NAME) ? state : new ObjectState(NAME, out.toBytes(), version), true);
    }
  }

  /** Deletes a segment. That is allowed only once a committed root does not keep it. */
  public record Delete() implements Command<Boolean> {
    @Override
    public Transition<ObjectState, Boolean> apply(ObjectState state, long version) {
      return Transition.to(state.type().equals(NAME) ? ObjectState.absent(version) : state, true);
    }
  }
}
