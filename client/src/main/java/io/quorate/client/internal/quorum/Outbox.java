package io.quorate.client.internal.quorum;

import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What waits to go to one member. Open broadcasts are bounded by the calls behind them. The others
 * are dropped when the member falls too far behind, which is always safe.
 */
final class Outbox {
  private static final long BACKLOG_BYTES = 8 << 20;
  private static final int OVERHEAD_BYTES = 512;

  private final int member;
  private final Configuration configuration;
  private final Deque<Broadcast<?>> queue = new ArrayDeque<>();
  private @Nullable Peer peer;
  private long bytes;
  private long highestAnswered;
  private long lastAnswerAt;
  private long purgeAt = BACKLOG_BYTES;

  Outbox(int member, Configuration configuration) {
    this.member = member;
    this.configuration = configuration;
  }

  /** Goes over to another stream, or to none. Returns whether that is a change. */
  boolean use(@Nullable Peer next) {
    if (Objects.equals(peer, next)) {
      return false;
    }
    peer = next;
    while (!queue.isEmpty()) {
      take();
    }
    return true;
  }

  boolean isConnected() {
    return peer != null;
  }

  void add(Broadcast<?> broadcast) {
    if (peer != null && broadcast.enqueueFor(member)) {
      put(broadcast);
      if (bytes > purgeAt) {
        purge();
      }
    }
  }

  void answered(long id, long now) {
    highestAnswered = Math.max(highestAnswered, id);
    lastAnswerAt = now;
  }

  /** Leaves alone a member that is still working through older questions: it is only slow. */
  void addAgain(Broadcast<?> broadcast, long silentSince) {
    if (highestAnswered == 0
        || highestAnswered > broadcast.id()
        || lastAnswerAt - silentSince < 0) {
      add(broadcast);
    }
  }

  void flush() {
    while (peer != null && !queue.isEmpty() && peer.isReady()) {
      ReplicaRequest.Builder request =
          ReplicaRequest.newBuilder()
              .setCluster(configuration.getCluster())
              .setEpoch(configuration.getEpoch());
      int items = 0;
      int size = 0;
      while (!queue.isEmpty()
          && items < Wire.MAX_ITEMS_PER_MESSAGE
          && size < Wire.TARGET_MESSAGE_BYTES) {
        Broadcast<?> next = take();
        if (next.isWorthSending()) {
          next.addTo(request);
          items++;
          size += next.bytes();
        }
      }
      if (items > 0) {
        peer.send(request.build());
      }
    }
    if (queue.isEmpty()) {
      purgeAt = BACKLOG_BYTES;
    } else if (peer != null) {
      peer.expectAnswer(); // A stream that takes nothing more may be dead too.
    }
  }

  private void purge() {
    for (int left = queue.size(); left > 0; left--) {
      Broadcast<?> next = take();
      if (next.isOpen() && next.enqueueFor(member)) {
        put(next);
      }
    }
    purgeAt = bytes + Math.max(bytes, BACKLOG_BYTES);
  }

  private void put(Broadcast<?> broadcast) {
    queue.add(broadcast);
    bytes += broadcast.bytes() + OVERHEAD_BYTES;
  }

  private Broadcast<?> take() {
    Broadcast<?> next = queue.remove();
    next.dequeueFor(member);
    bytes -= next.bytes() + OVERHEAD_BYTES;
    return next;
  }
}
