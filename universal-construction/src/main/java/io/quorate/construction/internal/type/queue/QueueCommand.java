package io.quorate.construction.internal.type.queue;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.RemoteCommand;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The commands on a queue's root. Each call on a queue is linearized at one of them. */
public sealed interface QueueCommand<R> extends Command<QueueResult<R>> {
  /** Works on a decoded copy of the root. */
  R applyTo(QueueState root, long version);

  /** Whether a run with this result has changed the root. Most commands answer just that. */
  default boolean changesRoot(R result) {
    return !result.equals(false);
  }

  @Override
  default Transition<ObjectState, QueueResult<R>> apply(ObjectState state, long version) {
    QueueState root = QueueState.of(state, version);
    Set<SegmentId> pending = root.pendingWork().ids();
    R result = applyTo(root, version);
    ObjectState next = changesRoot(result) ? root.toState(version) : state;
    return Transition.to(
        next, new QueueResult<>(result, root, !pending.containsAll(root.pendingWork().ids())));
  }

  /**
   * A command that a helper can run. A take is none, because a receipt has no room for its item.
   */
  sealed interface Remote extends QueueCommand<Boolean>, RemoteCommand<QueueResult<Boolean>> {
    /** Work on segments may be done by anybody, so the caller takes on all that is pending. */
    @Override
    default QueueResult<Boolean> recover(Applied applied) {
      QueueState root = QueueState.decodeOrEmpty(applied.later());
      return new QueueResult<>(true, root, !root.pendingWork().isEmpty());
    }
  }

  record Size() implements Command.Query<Long> {
    @Override
    public Long query(ObjectState state) {
      return QueueState.of(state, 0).size();
    }
  }

  /** Answers false, and changes nothing, if segments have to be sealed first. */
  @SuppressWarnings("ArrayRecordComponent") // Nobody changes the array, or compares commands.
  record Offer(byte[] item, int segmentWeight) implements Remote {
    @Override
    public Boolean applyTo(QueueState root, long version) {
      return root.offer(item, segmentWeight);
    }
  }

  /**
   * Removes or claims the oldest item that is ready.
   *
   * @param leaseNanos 0 to remove it
   * @param cached a sealed segment that the caller has read
   */
  record Take(long leaseNanos, @Nullable Segment cached)
      implements QueueCommand<TakeResult<byte[]>> {
    @Override
    public TakeResult<byte[]> applyTo(QueueState root, long version) {
      ClaimedItem next = root.next();
      if (next == null) {
        return new TakeResult.Empty<>();
      }
      if (leaseNanos != 0 && root.lacksRoomFor(next)) {
        return new TakeResult.TooManyClaims<>();
      }
      SegmentId id = root.idOf(next.segment());
      Segment segment =
          cached != null && cached.id().equals(id) ? cached : root.unsealed(next.segment());
      if (segment == null) {
        return new TakeResult.SegmentNeeded<>(id);
      }
      byte[] item = segment.items().get(next.position());
      root.claim(next, segment);
      if (leaseNanos == 0) {
        root.remove(next);
        return new TakeResult.Item<>(item, 0, segment, next);
      }
      ClaimedItem claimed = next.deliveredWith(VisibilityLease.grant(leaseNanos, version));
      root.replace(next, claimed);
      return new TakeResult.Item<>(item, version, segment, claimed);
    }

    @Override
    public boolean changesRoot(TakeResult<byte[]> result) {
      return result instanceof TakeResult.Item;
    }

    /**
     * Decodes within the operation, so that an item on which the codec throws stays in the queue.
     */
    public <T> Operation<QueueResult<TakeResult<T>>> decodedBy(Function<byte[], T> decode) {
      return mapWithUserCode(
          taken ->
              new QueueResult<>(
                  taken.result().map(decode), taken.root(), taken.addedSegmentWork()));
    }
  }

  record Renew(long token) implements Remote {
    @Override
    public Boolean applyTo(QueueState root, long version) {
      ClaimedItem item = root.claimedItemOf(token);
      root.replace(item, item.withLease(requireNonNull(item.lease()).renewedAt(version)));
      return true;
    }
  }

  record Acknowledge(long token) implements Remote {
    @Override
    public Boolean applyTo(QueueState root, long version) {
      root.remove(root.claimedItemOf(token));
      return true;
    }
  }

  record Release(long token) implements Remote {
    @Override
    public Boolean applyTo(QueueState root, long version) {
      ClaimedItem item = root.claimedItemOf(token);
      root.replace(item, item.withLease(null));
      return true;
    }
  }

  /** Records that segments have been sealed or deleted. Answers whether that was news. */
  record MarkDone(PendingSegmentWork done) implements QueueCommand<Boolean> {
    @Override
    public Boolean applyTo(QueueState root, long version) {
      return root.markDone(done);
    }
  }

  /** The first step of putting an item back: see {@link QueueState#reserveSegment}. */
  record ReserveSegment() implements QueueCommand<SegmentId> {
    @Override
    public SegmentId applyTo(QueueState root, long version) {
      return root.reserveSegment(version);
    }
  }

  /** The last step of putting an item back. Answers false if the reservation has run out. */
  record AddReserved(ClaimedItem item) implements QueueCommand<Boolean> {
    @Override
    public Boolean applyTo(QueueState root, long version) {
      return root.addReserved(item);
    }
  }
}
