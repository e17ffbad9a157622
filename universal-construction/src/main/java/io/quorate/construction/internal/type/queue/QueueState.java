package io.quorate.construction.internal.type.queue;

import io.quorate.construction.internal.object.BinaryReader;
import io.quorate.construction.internal.object.BinaryWriter;
import io.quorate.construction.internal.object.LeaseNotHeld;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TimedLease;
import io.quorate.construction.internal.object.UnreadableState;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A queue's root: the state under its own name. Its size depends on the number of claimed items,
 * and not on how many wait. A command decodes a copy of its own and changes that. Once the command
 * has returned, nobody changes the copy.
 */
public final class QueueState {

  /** No queue gets this far, and below it no count of items can overflow. */
  private static final long MAX_POSITION = 1L << 62;

  private final long generation;

  /** The position of the first item that was never delivered, and the segment that has it. */
  private long head;

  private long headSegment;

  /** The position of the next item to be offered. */
  private long end;

  private final InlineSegments inline;

  /** Invariant: sorted by position, and all under the head. */
  private final List<ClaimedItem> claimed;

  /**
   * While there is a pin, no segment is listed for deletion. Putting an item back makes one, and so
   * does a backup by the first release.
   */
  private final List<VisibilityLease> pins;

  private final SegmentGcState segmentGc;

  private QueueState(long generation) {
    this.generation = generation;
    inline = new InlineSegments();
    claimed = new ArrayList<>();
    pins = new ArrayList<>();
    segmentGc = new SegmentGcState();
  }

  private QueueState(BinaryReader in) {
    generation = in.getLong();
    head = in.getLong();
    headSegment = in.getLong();
    end = in.getLong();
    QueueType.checkWellFormed(0 <= head && head <= end && end <= MAX_POSITION);
    inline = InlineSegments.read(in);
    claimed = in.getAll(ClaimedItem::read);
    pins = in.getAll(VisibilityLease::read);
    segmentGc = SegmentGcState.read(in);
  }

  /** Decodes a state. An absent queue would begin a new generation at the given version. */
  public static QueueState of(ObjectState state, long version) {
    return state.existsAs(QueueType.NAME)
        ? BinaryReader.decode(QueueType.NAME, state.bytes(), QueueState::new)
        : new QueueState(version);
  }

  /** Decodes a state for maintenance, to which an object of another type is an empty queue. */
  public static QueueState decodeIfQueue(ObjectState state) {
    return state.type().equals(QueueType.NAME) ? of(state, 0) : new QueueState(0);
  }

  /** Like {@link #decodeIfQueue}, and an unreadable queue counts as an empty one too. */
  public static QueueState decodeOrEmpty(ObjectState state) {
    try {
      return decodeIfQueue(state);
    } catch (UnreadableState e) {
      return new QueueState(0);
    }
  }

  /**
   * Lists the drained segments for deletion, and encodes the root. With nothing left, the queue is
   * absent.
   */
  ObjectState toState(long version) {
    if (pins.isEmpty()) {
      segmentGc.collect(Math.min(headSegment, inline.sealed()), claimedSegments());
      if (size() == 0 && segmentGc.areGoneUpTo(inline.openNumber())) {
        return ObjectState.absent(version);
      }
    }
    BinaryWriter out =
        new BinaryWriter().putLong(generation).putLong(head).putLong(headSegment).putLong(end);
    inline.write(out);
    out.putAll(claimed, ClaimedItem::write).putAll(pins, VisibilityLease::write);
    segmentGc.write(out);
    return new ObjectState(QueueType.NAME, out.toBytes(), version);
  }

  // Items.

  /** The items that wait, and those that are claimed. */
  public long size() {
    return end - head + claimed.size();
  }

  /** The items that a consumer could have now. */
  public long ready() {
    return end - head + claimed.stream().filter(item -> item.lease() == null).count();
  }

  boolean offer(byte[] item, int segmentWeight) {
    if (!inline.hasRoom(segmentWeight)) {
      return false;
    }
    QueueType.checkWellFormed(end < MAX_POSITION);
    inline.append(end++, item, segmentWeight);
    return true;
  }

  /**
   * The oldest item that is ready. One that was never delivered is not yet in the list of claimed
   * items.
   */
  @Nullable ClaimedItem next() {
    return claimed.stream()
        .filter(item -> item.lease() == null)
        .findFirst()
        .orElse(head == end ? null : new ClaimedItem(headSegment, head, 0, null));
  }

  public SegmentId idOf(long segment) {
    return new SegmentId(generation, segment);
  }

  /** Returns null if the segment is sealed. */
  public @Nullable Segment unsealed(long number) {
    return number < inline.sealed() ? null : new Segment(idOf(number), inline.itemsOf(number));
  }

  /** Puts the {@link #next} item, which is in the given segment, into the list of claimed items. */
  void claim(ClaimedItem next, Segment segment) {
    if (next.position() == head) {
      if (headSegment < inline.openNumber() && segment.items().endWith(head)) {
        headSegment++;
      }
      head++;
      claimed.add(next);
    }
  }

  /** Whether claiming the {@link #next} item would make more claims than a root has room for. */
  boolean lacksRoomFor(ClaimedItem next) {
    return next.position() == head && claimed.size() >= QueueType.MAX_CLAIMS;
  }

  /** The items that were claimed and are not acknowledged, oldest first. */
  public List<ClaimedItem> claimed() {
    return Collections.unmodifiableList(claimed);
  }

  /** The lease of the claim with this token, unless that has ended. */
  public Optional<VisibilityLease> leaseOf(long token) {
    return claimed.stream()
        .filter(item -> item.isHeldBy(token))
        .findFirst()
        .map(ClaimedItem::lease);
  }

  /** Where the oldest item is, whether or not it is claimed. */
  public Optional<ClaimedItem> oldest() {
    return claimed.isEmpty() ? Optional.ofNullable(next()) : Optional.of(claimed.get(0));
  }

  /**
   * Drops all items. Segments that are closed count as sealed, since somebody may be sealing them.
   */
  void clear() {
    claimed.clear();
    inline.clear();
    head = end;
    headSegment = inline.openNumber();
  }

  ClaimedItem claimedItemOf(long token) {
    return claimed.stream()
        .filter(item -> item.isHeldBy(token))
        .findFirst()
        .orElseThrow(
            () ->
                new LeaseNotHeld(
                    "has no claim with token "
                        + token
                        + ": its lease ran out, or it was acknowledged or released"));
  }

  void replace(ClaimedItem old, ClaimedItem replacement) {
    claimed.set(claimed.indexOf(old), replacement);
  }

  /** Takes an item out of the queue for good. */
  void remove(ClaimedItem item) {
    claimed.remove(item);
    inline.discard(item.segment(), item.position());
  }

  /**
   * Pins a new segment for an item that is put back. Its number is the pin's token, negated, so
   * that it lies before the segments of all offers.
   */
  SegmentId reserveSegment(long version) {
    pins.add(VisibilityLease.grant(QueueType.PIN_LEASE.toNanos(), version));
    segmentGc.keep(-version);
    return idOf(-version);
  }

  /**
   * Adds an item that lies in a reserved segment, and ends the pin. Returns false if that has run
   * out.
   */
  boolean addReserved(ClaimedItem item) {
    if (!pins.removeIf(pin -> pin.token() == -item.segment())) {
      return false;
    }
    claimed.add(item);
    claimed.sort(Comparator.comparingLong(ClaimedItem::position));
    return true;
  }

  // Leases.

  List<VisibilityLease> leases() {
    return Stream.concat(
            claimed.stream().map(ClaimedItem::lease).filter(Objects::nonNull), pins.stream())
        .toList();
  }

  /**
   * Ends the leases that are still at one of these renewals, and returns whether there were any.
   */
  boolean expire(Set<TimedLease> overdue) {
    int before = leases().size();
    pins.removeIf(pin -> overdue.contains(pin.timed()));
    claimed.replaceAll(
        item ->
            item.lease() != null && overdue.contains(item.lease().timed())
                ? item.withLease(null)
                : item);
    return leases().size() < before;
  }

  // Segments.

  /** Whether the segment's object may still be read. If a committed root says no, all later do. */
  public boolean keeps(SegmentId segment) {
    return segment.generation() == generation && segmentGc.keeps(segment.number());
  }

  /** Whether there is neither a lease to time nor a segment to seal or delete. */
  public boolean isIdle() {
    return pendingWork().isEmpty() && leases().isEmpty();
  }

  public PendingSegmentWork pendingWork() {
    List<Segment> closed =
        LongStream.range(inline.sealed(), inline.openNumber())
            .mapToObj(number -> new Segment(idOf(number), inline.itemsOf(number)))
            .toList();
    return new PendingSegmentWork(generation, closed, List.copyOf(segmentGc.pendingDelete()));
  }

  /** Records the work as done, and returns whether that was news. */
  boolean markDone(PendingSegmentWork done) {
    if (Collections.disjoint(done.ids(), pendingWork().ids())) {
      return false;
    }
    done.unsealed().forEach(segment -> inline.dropSealed(segment.id().number() + 1));
    segmentGc.markDeleted(done.pendingDelete());
    return true;
  }

  private Set<Long> claimedSegments() {
    Set<Long> segments = new LinkedHashSet<>();
    claimed.forEach(item -> segments.add(item.segment()));
    return segments;
  }
}
