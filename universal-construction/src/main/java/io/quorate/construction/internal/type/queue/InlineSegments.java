package io.quorate.construction.internal.type.queue;

import io.quorate.construction.internal.object.BinaryReader;
import io.quorate.construction.internal.object.BinaryWriter;
import java.util.ArrayList;
import java.util.List;

/** The items that are in the root itself: some closed segments, and then the open one. */
final class InlineSegments {
  /** Offers wait for sealing once the closed segments weigh as much as this many full ones. */
  private static final int MAX_UNSEALED = 4;

  /** The segments under this number are sealed. */
  private long sealed;

  private final List<EncodedItems> closed;
  private EncodedItems open;

  InlineSegments() {
    this(0, new ArrayList<>(), EncodedItems.NONE);
  }

  private InlineSegments(long sealed, List<EncodedItems> closed, EncodedItems open) {
    this.sealed = sealed;
    this.closed = closed;
    this.open = open;
  }

  long sealed() {
    return sealed;
  }

  long openNumber() {
    return sealed + closed.size();
  }

  /** Does not depend on the item, so that a small one cannot overtake a large one that stalls. */
  boolean hasRoom(int segmentWeight) {
    return closed.stream().mapToInt(EncodedItems::weight).sum() < MAX_UNSEALED * segmentWeight;
  }

  void append(long position, byte[] item, int segmentWeight) {
    open = open.plus(position, item);
    if (open.weight() >= segmentWeight) {
      closed.add(open);
      open = EncodedItems.NONE;
    }
  }

  /** Drops an item if it is in the open segment, so that a short queue never fills one. */
  void discard(long segment, long position) {
    if (segment == openNumber()) {
      open = open.minus(position);
    }
  }

  /** The items of a segment that is not sealed. */
  EncodedItems itemsOf(long number) {
    QueueType.checkWellFormed(number >= sealed && number <= openNumber());
    return number == openNumber() ? open : closed.get((int) (number - sealed));
  }

  void clear() {
    dropSealed(openNumber());
    open = EncodedItems.NONE;
  }

  void dropSealed(long end) {
    for (; sealed < end && !closed.isEmpty(); sealed++) {
      closed.remove(0);
    }
  }

  void write(BinaryWriter out) {
    out.putLong(sealed);
    out.putAll(closed, EncodedItems::write);
    open.write(out);
  }

  static InlineSegments read(BinaryReader in) {
    InlineSegments inline =
        new InlineSegments(in.getLong(), in.getAll(EncodedItems::read), EncodedItems.read(in));
    QueueType.checkWellFormed(inline.sealed >= 0 && inline.openNumber() >= inline.sealed);
    return inline;
  }
}
