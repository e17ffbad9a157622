package io.quorate.cli.internal.backup;

import io.quorate.cli.internal.backup.ReadAhead.Found;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ObjectType;
import io.quorate.construction.internal.type.ObjectTypes;
import io.quorate.construction.internal.type.queue.QueueCommand;
import io.quorate.construction.internal.type.queue.QueueType;
import java.io.IOException;
import java.util.Optional;

/**
 * A queue as it was at one instant. A pin in its root keeps the segments from being deleted, for as
 * long as the pin is renewed.
 */
final class PinnedQueue implements AutoCloseable {
  private static final long RENEWAL_NANOS = QueueType.PIN_LEASE.toNanos() / 6;

  /** The pin has lapsed, which is the backup's fault and not the queue's. */
  static final class PinExpiredException extends RuntimeException {
    PinExpiredException(String message) {
      super(message);
    }
  }

  private final RetryingAdminClient admin;
  private final String name;
  private final QueueCommand.Pinned pinned;
  private long renewed;

  /** Pins the queue. */
  PinnedQueue(RetryingAdminClient admin, String name) {
    this.admin = admin;
    this.name = name;
    Optional<QueueCommand.Pinned> pin = admin.invoke(name, new QueueCommand.Pin());
    if (pin.isEmpty()) {
      throw new UnavailableException("too many backups are reading " + Strings.quote(name));
    }
    this.pinned = pin.get();
    this.renewed = admin.loop().nanoTime();
  }

  ObjectState root() {
    return pinned.state();
  }

  /** Returns false if the queue itself lacks a segment. */
  boolean copySegmentsTo(BackupWriter out) throws IOException {
    ReadAhead<ObjectState> segments =
        ReadAhead.ofStates(admin, ObjectTypes.of(root()).parts(name, root()));
    while (segments.hasNext()) {
      Found<ObjectState> segment = segments.next();
      if (ObjectTypes.of(segment.value()).layout() != ObjectType.Layout.PART) {
        renew(); // If the pin is still there, it was not a consumer that freed the segment.
        return false;
      }
      out.write(new BackupEntry(BackupEntry.Kind.OBJECT, segment.name(), segment.value()));
      if (admin.loop().nanoTime() - renewed > RENEWAL_NANOS) {
        renew();
      }
    }
    return true;
  }

  @Override
  public void close() {
    if (pinned.token() != 0) {
      admin.invoke(name, new QueueCommand.Unpin(pinned.token()));
    }
  }

  private void renew() {
    renewed = admin.loop().nanoTime();
    if (!admin.invoke(name, new QueueCommand.RenewPin(pinned.token())).result()) {
      throw new PinExpiredException(
          "the backup stalled for over a minute while it read " + Strings.quote(name));
    }
  }
}
