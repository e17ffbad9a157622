package io.quorate.construction.internal.queue;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.types.State;
import java.util.Optional;

/** Items that were offered one after the other. A closed segment never changes. */
public final class Segment {
  public static final String TYPE = "queue-segment";

  private final SegmentId id;
  private final Items items;

  Segment(SegmentId id, Items items) {
    this.id = id;
    this.items = items;
  }

  public static Operation<Optional<Segment>> read(SegmentId id) {
    return Operation.reading(
        state ->
            state.existsAs(TYPE)
                ? Optional.of(new Segment(id, Decoder.decode(state.bytes(), Items::read)))
                : Optional.empty());
  }

  /** Stores it. Only a segment that a committed root holds as closed may be sealed. */
  Operation<Boolean> seal() {
    Encoder out = new Encoder();
    items.write(out);
    byte[] bytes = out.toBytes();
    return (state, version) ->
        Transition.to(state.existsAs(TYPE) ? state : new State(TYPE, bytes, version), true);
  }

  /** Deletes a segment. Only one that a committed root does not keep may be freed. */
  static Operation<Boolean> free() {
    return (state, version) ->
        Transition.to(state.type().equals(TYPE) ? State.absent(version) : state, true);
  }

  public SegmentId id() {
    return id;
  }

  /** About what it takes in memory. */
  public int weight() {
    return items.weight();
  }

  Items items() {
    return items;
  }
}
