package io.quorate.construction.internal.queue;

import java.util.List;
import io.quorate.construction.internal.types.Operation;
import java.util.Optional;
import io.quorate.construction.internal.types.State;
import io.quorate.construction.Transition;

/** Items that were offered one after the other. A closed segment never changes. */
public final class Segment {
  public static final String TYPE = "queue-segment";

  private final SegmentId id;
  private final List<Item> items;

  Segment(SegmentId id, List<Item> items) {
    this.id = id;
    this.items = items;
  }

  public static Operation<Optional<Segment>> read(SegmentId id) {
    return Operation.reading(
        state ->
            state.existsAs(TYPE)
                ? Optional.of(
                    new Segment(id, Decoder.decode(state.bytes(), in -> in.getAll(Item::read))))
                : Optional.empty());
  }

  /** Stores it. Only a segment that a committed root holds as closed may be sealed. */
  Operation<Boolean> seal() {
    return (state, version) ->
        Transition.to(
            state.existsAs(TYPE)
                ? state
                : new State(TYPE, new Encoder().putAll(items, Item::write).toBytes(), version),
            true);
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
    return weightOf(items);
  }

  static int weightOf(List<Item> items) {
    return items.stream().mapToInt(Item::weight).sum();
  }

  byte[] itemAt(long position) {
    return items.stream()
        .filter(item -> item.position() == position)
        .findFirst()
        .orElseThrow(() -> new IllegalStateException("a segment of the queue lacks an item"))
        .bytes();
  }

  boolean endsWith(long position) {
    return items.get(items.size() - 1).position() == position;
  }
}
