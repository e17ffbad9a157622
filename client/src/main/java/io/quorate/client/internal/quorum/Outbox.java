package io.quorate.client.internal.quorum;

import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.Subscription.Action;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What waits to go to one member. Open broadcasts are bounded by the calls behind them. The others
 * are dropped when the member falls too far behind, which is always safe.
 */
final class Outbox {
  private static final long BACKLOG_BYTES = 8 << 20;
  private static final int OVERHEAD_BYTES = 512;

  private final int seat;
  private final Electorate electorate;
  private final Map<Long, ReplicaProto.Subscription> subscriptions = new LinkedHashMap<>();
  private final Deque<Broadcast<?>> queue = new ArrayDeque<>();
  private @Nullable Peer peer;
  private long bytes;
  private long highestAnswered;
  private long lastAnswerAt;
  private long purgeAt = BACKLOG_BYTES;

  Outbox(int seat, Electorate electorate) {
    this.seat = seat;
    this.electorate = electorate;
  }

  int seat() {
    return seat;
  }

  @Nullable Peer peer() {
    return peer;
  }

  /** Goes over to another stream, or to none. Returns whether that is a change. */
  boolean use(@Nullable Peer next) {
    if (Objects.equals(peer, next)) {
      return false;
    }
    peer = next;
    subscriptions.clear();
    while (!queue.isEmpty()) {
      take();
    }
    return true;
  }

  boolean isConnected() {
    return peer != null;
  }

  void add(Broadcast<?> broadcast) {
    Audience audience = broadcast.audience();
    if (peer != null
        && audience.isOf(electorate)
        && audience.includes(seat, electorate)
        && broadcast.enqueueFor(seat)) {
      put(broadcast);
      if (bytes > purgeAt) {
        purge();
      }
    }
  }

  /** Keeps the latest word on each subscription. None of them expects an answer soon. */
  void tell(ReplicaProto.Subscription message) {
    if (peer != null) {
      subscriptions.merge(
          message.getId(),
          message,
          (earlier, later) -> later.getAction() == Action.ACTION_MORE ? earlier : later);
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
    while (peer != null && !subscriptions.isEmpty() && peer.isReady()) {
      flushSubscriptions(peer);
    }
    while (peer != null && !queue.isEmpty() && peer.isReady()) {
      ReplicaRequest.Builder request = newRequest();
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
        peer.expectAnswer();
      }
    }
    if (queue.isEmpty()) {
      purgeAt = BACKLOG_BYTES;
    } else if (peer != null) {
      peer.expectAnswer(); // A stream that takes nothing more may be dead too.
    }
  }

  private void flushSubscriptions(Peer to) {
    ReplicaRequest.Builder request = newRequest();
    var waiting = subscriptions.values().iterator();
    while (waiting.hasNext() && request.getSubscriptionsCount() < Wire.MAX_ITEMS_PER_MESSAGE) {
      ReplicaProto.Subscription next = waiting.next();
      request.addSubscriptions(next);
      waiting.remove();
    }
    to.send(request.build());
  }

  private ReplicaRequest.Builder newRequest() {
    return ReplicaRequest.newBuilder()
        .setCluster(electorate.configuration().getCluster())
        .setEpoch(electorate.configuration().getEpoch());
  }

  private void purge() {
    for (int left = queue.size(); left > 0; left--) {
      Broadcast<?> next = take();
      if (next.isOpen() && next.enqueueFor(seat)) {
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
    next.dequeueFor(seat);
    bytes -= next.bytes() + OVERHEAD_BYTES;
    return next;
  }
}
