package io.quorate.construction.internal.queue;

import java.util.ArrayList;
import java.util.List;

/** The items that are in the root itself: some closed segments, and then the open one. */
final class Tail {
  /** Offers stall while the closed segments weigh as much as so many full ones. */
  private static final int MAX_UNSEALED = 4;

  /** The segments under this number are sealed. */
  private long sealed;

  private final List<Items> closed;
  private Items open;

  Tail() {
    this(0, new ArrayList<>(), Items.NONE);
  }

  private Tail(long sealed, List<Items> closed, Items open) {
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
    return closed.stream().mapToInt(Items::weight).sum() < MAX_UNSEALED * segmentWeight;
  }

  void append(long position, byte[] item, int segmentWeight) {
    open = open.plus(position, item);
    if (open.weight() >= segmentWeight) {
      closed.add(open);
      open = Items.NONE;
    }
  }

  /** Drops an item if it is in the open segment, so that a short queue never fills one. */
  void discard(long segment, long position) {
    if (segment == openNumber()) {
      open = open.minus(position);
    }
  }

  /** The items of a segment that is not sealed. */
  Items itemsOf(long number) {
    Decoder.check(number >= sealed && number <= openNumber());
    return number == openNumber() ? open : closed.get((int) (number - sealed));
  }

  void dropSealed(long end) {
    for (; sealed < end && !closed.isEmpty(); sealed++) {
      closed.remove(0);
    }
  }

  void write(Encoder out) {
    out.putLong(sealed);
    out.putAll(closed, Items::write);
    open.write(out);
  }

  static Tail read(Decoder in) {
    Tail tail = new Tail(in.getLong(), in.getAll(Items::read), Items.read(in));
    Decoder.check(tail.sealed >= 0 && tail.openNumber() >= tail.sealed);
    return tail;
  }
}
