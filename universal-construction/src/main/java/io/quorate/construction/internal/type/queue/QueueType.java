package io.quorate.construction.internal.type.queue;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ObjectType;
import io.quorate.construction.internal.object.TimedLease;
import io.quorate.construction.internal.object.UnreadableState;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/** The type of a queue's root, which is the object under the queue's own name. */
public final class QueueType implements ObjectType {
  /**
   * A root holds less than five segments' weight, one more item, and 56 bytes for each claim. These
   * limits keep that under the 1 MiB of a state.
   */
  public static final int MAX_ITEM_BYTES = 512 << 10;

  public static final int MAX_CLAIMS = 4096;
  public static final int SEGMENT_WEIGHT = 16 << 10;

  /** How long a pin lasts. The first release's backups make pins too, and renew theirs. */
  public static final Duration PIN_LEASE = Duration.ofMinutes(1);

  public static final String NAME = "queue";
  static final Duration MAX_LEASE = Duration.ofDays(1);
  private static final Duration MIN_LEASE = Duration.ofMillis(1);

  public static long checkLease(Duration lease) {
    if (requireNonNull(lease, "lease").compareTo(MIN_LEASE) < 0 || lease.compareTo(MAX_LEASE) > 0) {
      throw new IllegalArgumentException("the lease must be from a millisecond to a day");
    }
    return lease.toNanos();
  }

  @Override
  public List<String> names() {
    return List.of(NAME);
  }

  @Override
  public String usage() {
    return "Use queue(name, codec) in Java, or the Queue calls of Objects in gRPC";
  }

  /** Empties the queue. Its root stays until it has no more segments to list for deletion. */
  @Override
  public ObjectState delete(ObjectState state, long version) {
    // An unreadable root counts as empty, and the nodes then delete its segments as orphans.
    QueueState root = QueueState.decodeOrEmpty(state);
    root.clear();
    return root.toState(version);
  }

  @Override
  public boolean isGranted(ObjectState state, long token) {
    return QueueState.decodeOrEmpty(state).leaseOf(token).isPresent();
  }

  @Override
  public Layout layout() {
    return Layout.STATE_AND_PARTS;
  }

  @Override
  public Maintenance maintenance() {
    return Maintenance.QUEUE;
  }

  /**
   * A renewal is named by its version, which two rival proposals can share. So only committed
   * states may be timed, or the timing could begin before the holder has asked for the renewal.
   */
  @Override
  public List<TimedLease> leases(ObjectState state) {
    return QueueState.decodeOrEmpty(state).leases().stream().map(VisibilityLease::timed).toList();
  }

  @Override
  public ObjectState expireLeases(ObjectState state, Set<TimedLease> overdue, long version) {
    QueueState root = QueueState.decodeOrEmpty(state);
    return root.expire(overdue) ? root.toState(version) : state;
  }

  /** Fails a command that finds a root or a segment at odds with itself. */
  static void checkWellFormed(boolean wellFormed) {
    if (!wellFormed) {
      throw UnreadableState.ofType(NAME);
    }
  }
}
