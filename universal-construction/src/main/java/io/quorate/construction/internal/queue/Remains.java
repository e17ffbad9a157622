package io.quorate.construction.internal.queue;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;

/** The sealed segments that consumers have passed, on their way to being deleted. */
final class Remains {
  private static final int MAX_DOOMED = 64;

  /** Each segment under this number lingers, is doomed, or is gone. */
  private long swept;

  /** Kept for the sake of a loan. */
  private final List<Long> lingering;

  /** Given up for good, and perhaps not yet deleted. */
  private final List<Long> doomed;

  Remains() {
    this(0, new ArrayList<>(), new ArrayList<>());
  }

  private Remains(long swept, List<Long> lingering, List<Long> doomed) {
    this.swept = swept;
    this.lingering = lingering;
    this.doomed = doomed;
  }

  /** Once false, it stays false. */
  boolean keeps(long segment) {
    return segment >= swept || lingering.contains(segment);
  }

  /** Keeps a new segment that lies before all others, for a loan that is about to be added. */
  void keep(long segment) {
    lingering.add(segment);
  }

  List<Long> doomed() {
    return doomed;
  }

  boolean areGoneUpTo(long end) {
    return swept == end && lingering.isEmpty() && doomed.isEmpty();
  }

  /**
   * Dooms segments under the end. Those that linger go first, so they never outnumber the loans.
   */
  void sweep(long end, Set<Long> lent) {
    for (Iterator<Long> each = lingering.iterator(); each.hasNext() && hasRoom(); ) {
      Long segment = each.next();
      if (!lent.contains(segment)) {
        each.remove();
        doomed.add(segment);
      }
    }
    for (; swept < end && hasRoom(); swept++) {
      (lent.contains(swept) ? lingering : doomed).add(swept);
    }
  }

  void strikeOff(List<Long> deleted) {
    doomed.removeAll(deleted);
  }

  private boolean hasRoom() {
    return doomed.size() < MAX_DOOMED;
  }

  void write(Encoder out) {
    out.putLong(swept).putLongs(lingering).putLongs(doomed);
  }

  static Remains read(Decoder in) {
    return new Remains(in.getLong(), in.getAll(Decoder::getLong), in.getAll(Decoder::getLong));
  }
}
