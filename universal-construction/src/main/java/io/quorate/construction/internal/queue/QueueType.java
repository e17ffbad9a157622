package io.quorate.construction.internal.queue;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.types.State;
import java.time.Duration;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The operations on a queue's root. */
public final class QueueType {
  /**
   * A root holds less than five segments' weight, one more item, and 56 bytes for each claim. These
   * limits keep that under the 1 MiB of a state.
   */
  public static final int MAX_ITEM_BYTES = 512 << 10;

  public static final int MAX_CLAIMS = 4096;
  public static final int SEGMENT_WEIGHT = 16 << 10;

  public static final Duration MIN_LEASE = Duration.ofMillis(1);
  public static final Duration MAX_LEASE = Duration.ofDays(1);

  private QueueType() {}

  public static long checkLease(Duration lease) {
    if (requireNonNull(lease, "lease").compareTo(MIN_LEASE) < 0 || lease.compareTo(MAX_LEASE) > 0) {
      throw new IllegalArgumentException("the lease must be from a millisecond to a day");
    }
    return lease.toNanos();
  }

  public static Operation<Long> size() {
    return Operation.reading(state -> Root.of(state, 0).size());
  }

  /** Answers false, and changes nothing, if segments have to be sealed first. */
  public static Operation<Answer<Boolean>> offer(byte[] item, int segmentWeight) {
    return edit((root, version) -> root.offer(item, segmentWeight), accepted -> accepted);
  }

  /**
   * Polls or claims the oldest item that is ready.
   *
   * @param leaseNanos 0 to poll
   * @param inHand a sealed segment that the caller has read
   * @param decode runs within the operation, so that an item on which it throws stays in the queue
   */
  public static <T> Operation<Answer<Take<T>>> take(
      long leaseNanos, @Nullable Segment inHand, Function<byte[], T> decode) {
    Edit<Take<T>> take =
        (root, version) -> {
          Loan next = root.next();
          if (next == null) {
            return new Take.Empty<>();
          }
          if (leaseNanos != 0 && root.lacksRoomFor(next)) {
            return new Take.TooManyClaims<>();
          }
          SegmentId id = root.idOf(next.segment());
          Segment segment =
              inHand != null && inHand.id().equals(id) ? inHand : root.unsealed(next.segment());
          if (segment == null) {
            return new Take.Needs<>(id);
          }
          T item = decode.apply(segment.items().get(next.position()));
          root.lend(next, segment);
          if (leaseNanos == 0) {
            root.remove(next);
            return new Take.Got<>(item, 0, segment, next);
          }
          Loan loan = next.deliveredUnder(Lease.grant(leaseNanos, version));
          root.replace(next, loan);
          return new Take.Got<>(item, version, segment, loan);
        };
    return edit(take, result -> result instanceof Take.Got<T>).asUserCode();
  }

  public static Operation<Answer<Boolean>> renew(long token) {
    return edit(
        (root, version) -> {
          Loan loan = root.loanOf(token);
          root.replace(loan, loan.under(requireNonNull(loan.lease()).renewedAt(version)));
          return true;
        });
  }

  public static Operation<Answer<Boolean>> acknowledge(long token) {
    return edit(
        (root, version) -> {
          root.remove(root.loanOf(token));
          return true;
        });
  }

  public static Operation<Answer<Boolean>> release(long token) {
    return edit(
        (root, version) -> {
          Loan loan = root.loanOf(token);
          root.replace(loan, loan.under(null));
          return true;
        });
  }

  static Operation<Root> look() {
    return Operation.reading(Root::seenIn);
  }

  static Operation<Answer<Boolean>> expire(Set<Long> renewals) {
    return edit((root, version) -> root.expire(renewals));
  }

  static Operation<Answer<Boolean>> strikeOff(Chores done) {
    return edit((root, version) -> root.strikeOff(done));
  }

  /** Works on a decoded root. */
  interface Edit<R> {
    R apply(Root root, long version);
  }

  /** An edit that returns whether it changed the root. */
  static Operation<Answer<Boolean>> edit(Edit<Boolean> edit) {
    return edit(edit, changed -> changed);
  }

  static <R> Operation<Answer<R>> edit(Edit<R> edit, Predicate<R> changed) {
    return (state, version) -> {
      Root root = Root.of(state, version);
      Set<SegmentId> chores = root.chores().ids();
      R result = edit.apply(root, version);
      State next = changed.test(result) ? root.toState(version) : state;
      return Transition.to(
          next, new Answer<>(result, root, !chores.containsAll(root.chores().ids())));
    };
  }
}
