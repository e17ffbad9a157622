package io.quorate.construction.internal.type.queue;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.BinaryReader;
import io.quorate.construction.internal.object.BinaryWriter;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import java.util.Optional;

/** Items that were offered one after the other. A closed segment never changes. */
public final class Segment {
  public static final String TYPE = "queue-segment";

  private final SegmentId id;
  private final EncodedItems items;

  public Segment(SegmentId id, EncodedItems items) {
    this.id = id;
    this.items = items;
  }

  public static Operation<Optional<Segment>> read(SegmentId id) {
    return Operation.reading(
        state ->
            state.existsAs(TYPE)
                ? Optional.of(
                    new Segment(id, BinaryReader.decode(state.bytes(), EncodedItems::read)))
                : Optional.empty());
  }

  /** Stores it. Only a segment that a committed root holds as closed may be sealed. */
  public Operation<Boolean> seal() {
    BinaryWriter out = new BinaryWriter();
    items.write(out);
    byte[] bytes = out.toBytes();
    return (state, version) ->
        Transition.to(state.existsAs(TYPE) ? state : new ObjectState(TYPE, bytes, version), true);
  }

  /** Deletes a segment. Only one that a committed root does not keep may be freed. */
  public static Operation<Boolean> delete() {
    return (state, version) ->
        Transition.to(state.type().equals(TYPE) ? ObjectState.absent(version) : state, true);
  }

  public SegmentId id() {
    return id;
  }

  /** About what it takes in memory. */
  public int weight() {
    return items.weight();
  }

  public EncodedItems items() {
    return items;
  }
}
