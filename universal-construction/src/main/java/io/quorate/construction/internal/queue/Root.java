package io.quorate.construction.internal.queue;

import io.quorate.construction.internal.types.NotHeld;
import io.quorate.construction.internal.types.State;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The state under a queue's own name. Its size depends on the loans, and not on the items that
 * wait. An operation decodes its own copy and changes that; once it has answered, nobody does.
 */
public final class Root {
  public static final String TYPE = "queue";

  /** No queue gets this far, and below it no count of items can overflow. */
  private static final long MAX_POSITION = 1L << 62;

  private final long life;

  /** The position of the first item that was never delivered, and the segment that has it. */
  private long head;

  private long headSegment;

  /** The position of the next item to be offered. */
  private long end;

  private final Tail tail;

  /** By position, all under the head. */
  private final List<Loan> loans;

  /** While there is a pin, no segment is doomed. */
  private final List<Lease> pins;

  private final Remains remains;

  private Root(long life) {
    this.life = life;
    tail = new Tail();
    loans = new ArrayList<>();
    pins = new ArrayList<>();
    remains = new Remains();
  }

  private Root(Decoder in) {
    life = in.getLong();
    head = in.getLong();
    headSegment = in.getLong();
    end = in.getLong();
    Decoder.check(0 <= head && head <= end && end <= MAX_POSITION);
    tail = Tail.read(in);
    loans = in.getAll(Loan::read);
    pins = in.getAll(Lease::read);
    remains = Remains.read(in);
  }

  /** Decodes a state. An absent queue would begin a new life at the given version. */
  static Root of(State state, long version) {
    return state.existsAs(TYPE) ? Decoder.decode(state.bytes(), Root::new) : new Root(version);
  }

  /** Decodes a state to look at it. Whatever is no queue counts as an empty one. */
  public static Root seenIn(State state) {
    return state.type().equals(TYPE) ? of(state, 0) : new Root(0);
  }

  /** Dooms what it can, and encodes the rest. With nothing left, the queue is absent. */
  State toState(long version) {
    if (pins.isEmpty()) {
      remains.sweep(Math.min(headSegment, tail.sealed()), lentSegments());
      if (size() == 0 && remains.areGoneUpTo(tail.openNumber())) {
        return State.absent(version);
      }
    }
    Encoder out = new Encoder().putLong(life).putLong(head).putLong(headSegment).putLong(end);
    tail.write(out);
    out.putAll(loans, Loan::write).putAll(pins, Lease::write);
    remains.write(out);
    return new State(TYPE, out.toBytes(), version);
  }

  // Items.

  /** The items that wait, and those that are claimed. */
  long size() {
    return end - head + loans.size();
  }

  /** The items that a consumer could have now. */
  public long ready() {
    return end - head + loans.stream().filter(loan -> loan.lease() == null).count();
  }

  boolean offer(byte[] item, int segmentWeight) {
    if (!tail.hasRoom(segmentWeight)) {
      return false;
    }
    Decoder.check(end < MAX_POSITION);
    tail.append(end++, item, segmentWeight);
    return true;
  }

  /** The oldest item that is ready. One that was never delivered is not yet among the loans. */
  @Nullable Loan next() {
    return loans.stream()
        .filter(loan -> loan.lease() == null)
        .findFirst()
        .orElse(head == end ? null : new Loan(headSegment, head, 0, null));
  }

  SegmentId idOf(long segment) {
    return new SegmentId(life, segment);
  }

  /** Returns null if the segment is sealed. */
  @Nullable Segment unsealed(long number) {
    return number < tail.sealed() ? null : new Segment(idOf(number), tail.itemsOf(number));
  }

  /** Puts the {@link #next} item, which is in the given segment, among the loans. */
  void lend(Loan next, Segment segment) {
    if (next.position() == head) {
      if (headSegment < tail.openNumber() && segment.items().endWith(head)) {
        headSegment++;
      }
      head++;
      loans.add(next);
    }
  }

  /** Whether claiming the {@link #next} item would make more loans than a root has room for. */
  boolean lacksRoomFor(Loan next) {
    return next.position() == head && loans.size() >= QueueType.MAX_CLAIMS;
  }

  Loan loanOf(long token) {
    return loans.stream()
        .filter(loan -> loan.isHeldBy(token))
        .findFirst()
        .orElseThrow(
            () ->
                new NotHeld(
                    "has no claim with token "
                        + token
                        + ": its lease ran out, or it was acknowledged or released"));
  }

  void replace(Loan old, Loan next) {
    loans.set(loans.indexOf(old), next);
  }

  /** Takes an item out of the queue for good. */
  void remove(Loan loan) {
    loans.remove(loan);
    tail.discard(loan.segment(), loan.position());
  }

  /**
   * Pins a new segment for an item that is {@linkplain PutBack put back}. Its number is the pin's
   * token, negated, so that it lies before the segments of all offers.
   */
  SegmentId reserveSegment(long version) {
    pins.add(Lease.grant(Pins.LEASE.toNanos(), version));
    remains.keep(-version);
    return idOf(-version);
  }

  /** Adds a loan in a reserved segment, and ends the pin. Returns false if that has run out. */
  boolean addReserved(Loan loan) {
    if (!pins.removeIf(pin -> pin.token() == -loan.segment())) {
      return false;
    }
    loans.add(loan);
    loans.sort(Comparator.comparingLong(Loan::position));
    return true;
  }

  // Leases.

  List<Lease> pins() {
    return pins;
  }

  List<Lease> leases() {
    return Stream.concat(loans.stream().map(Loan::lease).filter(Objects::nonNull), pins.stream())
        .toList();
  }

  /**
   * Ends the leases that are still at one of these renewals, and returns whether there were any.
   */
  boolean expire(Set<Long> renewals) {
    int before = leases().size();
    pins.removeIf(pin -> renewals.contains(pin.renewal()));
    loans.replaceAll(
        loan ->
            loan.lease() != null && renewals.contains(loan.lease().renewal())
                ? loan.under(null)
                : loan);
    return leases().size() < before;
  }

  // Segments.

  /** Whether the segment's object may still be read. If a committed root says no, all later do. */
  public boolean keeps(SegmentId segment) {
    return segment.life() == life && remains.keeps(segment.number());
  }

  /** The sealed segments that hold an item of this state, oldest first. */
  public Iterator<SegmentId> sealedSegments() {
    long passed = Math.min(headSegment, tail.sealed());
    return Stream.concat(
            lentSegments().stream().filter(number -> number < passed),
            LongStream.range(passed, tail.sealed()).boxed())
        .map(this::idOf)
        .iterator();
  }

  /** Whether there is neither a lease to time nor a chore to do. */
  public boolean isAtRest() {
    return chores().isEmpty() && leases().isEmpty();
  }

  Chores chores() {
    List<Segment> closed =
        LongStream.range(tail.sealed(), tail.openNumber())
            .mapToObj(number -> new Segment(idOf(number), tail.itemsOf(number)))
            .toList();
    return new Chores(life, closed, List.copyOf(remains.doomed()));
  }

  /** Records chores as done, and returns whether that was news. */
  boolean strikeOff(Chores done) {
    if (Collections.disjoint(done.ids(), chores().ids())) {
      return false;
    }
    done.unsealed().forEach(segment -> tail.dropSealed(segment.id().number() + 1));
    remains.strikeOff(done.doomed());
    return true;
  }

  private Set<Long> lentSegments() {
    Set<Long> segments = new LinkedHashSet<>();
    loans.forEach(loan -> segments.add(loan.segment()));
    return segments;
  }
}
