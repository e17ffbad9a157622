package io.quorate.construction.internal.type.queue;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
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
    return Operation.reading(state -> QueueState.of(state, 0).size());
  }

  /** Answers false, and changes nothing, if segments have to be sealed first. */
  public static Operation<QueueResult<Boolean>> offer(byte[] item, int segmentWeight) {
    return edit((root, version) -> root.offer(item, segmentWeight), accepted -> accepted);
  }

  /**
   * Polls or claims the oldest item that is ready.
   *
   * @param leaseNanos 0 to poll
   * @param cachedSegment a sealed segment that the caller has read
   * @param decode runs within the operation, so that an item on which it throws stays in the queue
   */
  public static <T> Operation<QueueResult<TakeResult<T>>> take(
      long leaseNanos, @Nullable Segment cachedSegment, Function<byte[], T> decode) {
    Edit<TakeResult<T>> take =
        (root, version) -> {
          ClaimedItem next = root.next();
          if (next == null) {
            return new TakeResult.Empty<>();
          }
          if (leaseNanos != 0 && root.lacksRoomFor(next)) {
            return new TakeResult.TooManyClaims<>();
          }
          SegmentId id = root.idOf(next.segment());
          Segment segment =
              cachedSegment != null && cachedSegment.id().equals(id)
                  ? cachedSegment
                  : root.unsealed(next.segment());
          if (segment == null) {
            return new TakeResult.SegmentNeeded<>(id);
          }
          T item = decode.apply(segment.items().get(next.position()));
          root.claim(next, segment);
          if (leaseNanos == 0) {
            root.remove(next);
            return new TakeResult.Item<>(item, 0, segment, next);
          }
          ClaimedItem claimed = next.deliveredWith(VisibilityLease.grant(leaseNanos, version));
          root.replace(next, claimed);
          return new TakeResult.Item<>(item, version, segment, claimed);
        };
    return edit(take, result -> result instanceof TakeResult.Item<T>).asUserCode();
  }

  public static Operation<QueueResult<Boolean>> renew(long token) {
    return edit(
        (root, version) -> {
          ClaimedItem claimed = root.claimedItemOf(token);
          root.replace(
              claimed, claimed.withLease(requireNonNull(claimed.lease()).renewedAt(version)));
          return true;
        });
  }

  public static Operation<QueueResult<Boolean>> acknowledge(long token) {
    return edit(
        (root, version) -> {
          root.remove(root.claimedItemOf(token));
          return true;
        });
  }

  public static Operation<QueueResult<Boolean>> release(long token) {
    return edit(
        (root, version) -> {
          ClaimedItem claimed = root.claimedItemOf(token);
          root.replace(claimed, claimed.withLease(null));
          return true;
        });
  }

  public static Operation<QueueState> read() {
    return Operation.reading(QueueState::decodeOrEmpty);
  }

  public static Operation<QueueResult<Boolean>> expire(Set<Long> renewals) {
    return edit((root, version) -> root.expire(renewals));
  }

  public static Operation<QueueResult<Boolean>> markDone(PendingSegmentWork done) {
    return edit((root, version) -> root.markDone(done));
  }

  /** Works on a decoded root. */
  public interface Edit<R> {
    R apply(QueueState root, long version);
  }

  /** An edit that returns whether it changed the root. */
  public static Operation<QueueResult<Boolean>> edit(Edit<Boolean> edit) {
    return edit(edit, changed -> changed);
  }

  public static <R> Operation<QueueResult<R>> edit(Edit<R> edit, Predicate<R> changed) {
    return (state, version) -> {
      QueueState root = QueueState.of(state, version);
      Set<SegmentId> pending = root.pendingWork().ids();
      R result = edit.apply(root, version);
      ObjectState next = changed.test(result) ? root.toState(version) : state;
      return Transition.to(
          next, new QueueResult<>(result, root, !pending.containsAll(root.pendingWork().ids())));
    };
  }
}
