package io.quorate.cli.internal.backup;

import io.quorate.cli.internal.backup.ReadAhead.Found;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.quorum.Text;
import io.quorate.construction.internal.queue.Pins;
import io.quorate.construction.internal.queue.Root;
import io.quorate.construction.internal.queue.Segment;
import io.quorate.construction.internal.queue.SegmentId;
import io.quorate.construction.internal.types.State;
import java.io.IOException;
import java.util.Iterator;

/** A queue as it was at one instant, for as long as its pin is renewed. */
final class PinnedQueue implements AutoCloseable {
  private static final long RENEWAL_NANOS = Pins.LEASE.toNanos() / 6;

  /** The pin has lapsed, which is the backup's fault and not the queue's. */
  static final class Stalled extends RuntimeException {
    Stalled(String message) {
      super(message);
    }
  }

  private final Remote remote;
  private final String name;
  private final Pins.Pinned pinned;
  private long renewed;

  private PinnedQueue(Remote remote, String name, Pins.Pinned pinned) {
    this.remote = remote;
    this.name = name;
    this.pinned = pinned;
    this.renewed = remote.loop().nanoTime();
  }

  static PinnedQueue pin(Remote remote, String name) {
    return new PinnedQueue(
        remote,
        name,
        remote
            .invoke(name, Pins.pin())
            .orElseThrow(
                () ->
                    new UnavailableException("too many backups are reading " + Text.quote(name))));
  }

  State root() {
    return pinned.state();
  }

  /** Returns false if the queue itself lacks a segment. */
  boolean copySegmentsTo(BackupWriter out) throws IOException {
    ReadAhead<State> segments = ReadAhead.ofStates(remote, segmentNames());
    while (segments.hasNext()) {
      Found<State> segment = segments.next();
      if (!segment.value().type().equals(Segment.TYPE)) {
        renew(); // If the pin is still there, it was not a consumer that freed the segment.
        return false;
      }
      out.write(new Entry(Entry.Kind.OBJECT, segment.name(), segment.value()));
      if (remote.loop().nanoTime() - renewed > RENEWAL_NANOS) {
        renew();
      }
    }
    return true;
  }

  @Override
  public void close() {
    if (pinned.token() != 0) {
      remote.invoke(name, Pins.unpin(pinned.token()));
    }
  }

  private Iterator<String> segmentNames() {
    Iterator<SegmentId> ids = Root.seenIn(root()).sealedSegments();
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return ids.hasNext();
      }

      @Override
      public String next() {
        return ids.next().nameIn(name);
      }
    };
  }

  private void renew() {
    renewed = remote.loop().nanoTime();
    if (!remote.invoke(name, Pins.renew(pinned.token())).result()) {
      throw new Stalled("the backup stalled for over a minute while it read " + Text.quote(name));
    }
  }
}
