package io.quorate.client.internal.quorum;

import io.quorate.client.internal.wire.VoterSet;
import io.quorate.client.internal.wire.WireCodec;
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
 * The messages that wait to be sent to one member. Open requests are bounded by the calls that made
 * them. Requests that already have their answers are dropped when the member falls too far behind,
 * which is always safe.
 */
final class Outbox {
  private static final long BACKLOG_BYTES = 8 << 20;
  private static final int OVERHEAD_BYTES = 512;

  private final int voter;
  private final VoterSet voterSet;
  private final Map<Long, ReplicaProto.Subscription> subscriptions = new LinkedHashMap<>();
  private final Deque<QuorumRequest<?>> queue = new ArrayDeque<>();
  private @Nullable NodeConnection connection;
  private long bytes;
  private long highestAnswered;
  private long lastAnswerAt;
  private long purgeAt = BACKLOG_BYTES;

  Outbox(int voter, VoterSet voterSet) {
    this.voter = voter;
    this.voterSet = voterSet;
  }

  int voter() {
    return voter;
  }

  @Nullable NodeConnection connection() {
    return connection;
  }

  /**
   * Switches to another connection or to none, and drops all that waits. Returns false if nothing
   * changed.
   */
  boolean use(@Nullable NodeConnection next) {
    if (Objects.equals(connection, next)) {
      return false;
    }
    connection = next;
    subscriptions.clear();
    while (!queue.isEmpty()) {
      take();
    }
    return true;
  }

  boolean isConnected() {
    return connection != null;
  }

  void add(QuorumRequest<?> request) {
    AckPolicy ackPolicy = request.ackPolicy();
    if (connection != null
        && ackPolicy.isOf(voterSet)
        && ackPolicy.includes(voter, voterSet)
        && request.enqueueFor(voter)) {
      put(request);
      if (bytes > purgeAt) {
        purge();
      }
    }
  }

  /**
   * Queues a message about a subscription. Only the latest is kept, except that a request for more
   * replaces nothing. These messages expect no prompt answer.
   */
  void addSubscription(ReplicaProto.Subscription message) {
    if (connection != null) {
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

  /**
   * Queues a request again, unless the member is still answering older ones and so is merely slow.
   */
  void addAgain(QuorumRequest<?> request, long silentSince) {
    if (highestAnswered == 0 || highestAnswered > request.id() || lastAnswerAt - silentSince < 0) {
      add(request);
    }
  }

  void flush() {
    while (connection != null && !subscriptions.isEmpty() && connection.isReady()) {
      flushSubscriptions(connection);
    }
    while (connection != null && !queue.isEmpty() && connection.isReady()) {
      ReplicaRequest.Builder request = newRequest();
      int items = 0;
      int size = 0;
      while (!queue.isEmpty()
          && items < WireCodec.MAX_ITEMS_PER_MESSAGE
          && size < WireCodec.TARGET_MESSAGE_BYTES) {
        QuorumRequest<?> next = take();
        if (next.isWorthSending()) {
          next.addTo(request);
          items++;
          size += next.bytes();
        }
      }
      if (items > 0) {
        connection.send(request.build());
        connection.expectAnswer();
      }
    }
    if (queue.isEmpty()) {
      purgeAt = BACKLOG_BYTES;
    } else if (connection != null) {
      // A stream that accepts no more messages may be dead too.
      connection.expectAnswer();
    }
  }

  private void flushSubscriptions(NodeConnection to) {
    ReplicaRequest.Builder request = newRequest();
    var waiting = subscriptions.values().iterator();
    while (waiting.hasNext() && request.getSubscriptionsCount() < WireCodec.MAX_ITEMS_PER_MESSAGE) {
      ReplicaProto.Subscription next = waiting.next();
      request.addSubscriptions(next);
      waiting.remove();
    }
    to.send(request.build());
  }

  ReplicaRequest.Builder newRequest() {
    return ReplicaRequest.newBuilder()
        .setCluster(voterSet.configuration().getCluster())
        .setEpoch(voterSet.configuration().getEpoch());
  }

  private void purge() {
    for (int left = queue.size(); left > 0; left--) {
      QuorumRequest<?> next = take();
      if (next.isOpen() && next.enqueueFor(voter)) {
        put(next);
      }
    }
    purgeAt = bytes + Math.max(bytes, BACKLOG_BYTES);
  }

  private void put(QuorumRequest<?> request) {
    queue.add(request);
    bytes += request.bytes() + OVERHEAD_BYTES;
  }

  private QuorumRequest<?> take() {
    QuorumRequest<?> next = queue.remove();
    next.dequeueFor(voter);
    bytes -= next.bytes() + OVERHEAD_BYTES;
    return next;
  }
}
