package io.quorate.server.internal.health;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.quorum.AckPolicy;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.client.internal.wire.VoterSet;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.replica.NodeStatus;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * Takes snapshots of a node's health on its loop, and reports members that stay out of reach. It
 * sends nothing: a silent member's stream ends by itself, when a request or a keep-alive goes
 * unanswered.
 */
public final class HealthMonitor {
  private static final long INTERVAL_NANOS = MILLISECONDS.toNanos(500);

  /** A restart takes less time than this, and is not worth a warning. */
  private static final long MISSING_AFTER_NANOS = SECONDS.toNanos(30);

  /** Receives the monitor's findings, on the loop. */
  public interface Listener {
    void onSnapshot(HealthSnapshot snapshot);

    /** Called once for each long absence. */
    void onMissing(Member member);

    /** Called once after {@link #onMissing}, unless the member is removed first. */
    void onBack(Member member);
  }

  private final EventLoop loop;
  private final ReplicaSetClient replicas;
  private final NodeStatus status;
  private final Supplier<ReplicaProto.Lag> lag;
  private final Listener listener;
  private final DeadlineTimer timer;
  private boolean closed;

  // By id, because a member may come back at another address, or with an empty disk.
  private final Map<String, Long> unreachableSince = new HashMap<>();
  private final Set<String> missing = new HashSet<>();

  private HealthMonitor(
      ClientContext context, NodeStatus status, Supplier<ReplicaProto.Lag> lag, Listener listener) {
    this.loop = context.loop();
    this.replicas = context.replicas();
    this.status = status;
    this.lag = lag;
    this.listener = listener;
    this.timer = new DeadlineTimer(loop, this::check);
  }

  /** Starts checks that go on until the client closes. */
  public static HealthMonitor start(
      ClientContext context, NodeStatus status, Supplier<ReplicaProto.Lag> lag, Listener listener) {
    HealthMonitor monitor = new HealthMonitor(context, status, lag, listener);
    context.onClose(monitor::close);
    monitor.check();
    return monitor;
  }

  /** Checks at once, so that the probes need not wait for the next interval to show a change. */
  public void checkSoon() {
    if (!closed) {
      timer.fireNoLaterThan(loop.nanoTime());
    }
  }

  private void close() {
    closed = true;
    timer.cancel();
  }

  private void check() {
    long now = loop.nanoTime();
    timer.fireNoLaterThan(now + INTERVAL_NANOS);
    NodeInfo self = status.node().toBuilder().setLag(lag.get()).build();
    AckPolicy own = new AckPolicy.Single(status.epoch(), self.getIncarnation());
    boolean hasMajority = replicas.seemsReachable() && replicas.seemsReachable(own);
    listener.onSnapshot(new HealthSnapshot(now, self, status.diskFailure(), hasMajority));
    checkPeers(peersOf(self), now);
  }

  private void checkPeers(Map<String, Member> peers, long now) {
    unreachableSince.keySet().retainAll(peers.keySet());
    missing.retainAll(peers.keySet());
    peers.forEach(
        (id, member) -> {
          if (replicas.discovery().nodeOf(member) != null) {
            unreachableSince.remove(id);
            if (missing.remove(id)) {
              listener.onBack(member);
            }
          } else if (now - unreachableSince.computeIfAbsent(id, first -> now) >= MISSING_AFTER_NANOS
              && missing.add(id)) {
            listener.onMissing(member);
          }
        });
  }

  /**
   * A node without a vote monitors nobody. It logs its own state, and may not know the present
   * members.
   */
  private static Map<String, Member> peersOf(NodeInfo self) {
    Map<String, Member> peers = new TreeMap<>();
    if (VoterSet.votes(self)) {
      MemberList.presentAndNext(self.getConfiguration()).forEach(m -> peers.put(m.getId(), m));
      peers.remove(self.getId());
    }
    return peers;
  }
}
