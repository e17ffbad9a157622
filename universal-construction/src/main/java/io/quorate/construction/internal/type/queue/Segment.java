package io.quorate.construction.internal.type.queue;

/** Items that were offered one after the other. A closed segment never changes. */
public record Segment(SegmentId id, EncodedItems items) {
  /** About what it takes in memory. */
  public int weight() {
    return items.weight();
  }
}
