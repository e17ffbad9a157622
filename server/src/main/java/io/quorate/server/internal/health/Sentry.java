package io.quorate.server.internal.health;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.Protocols;
import io.quorate.client.internal.quorum.Alarm;
import io.quorate.client.internal.quorum.Audience;
import io.quorate.client.internal.quorum.Electorate;
import io.quorate.client.internal.quorum.Replicas;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.replica.Switchboard;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Takes a node's vitals on its loop, and notices members that stay away. It sends nothing: a silent
 * member's stream ends by itself, when a request or a keep-alive goes unanswered.
 */
public final class Sentry {
  private static final long INTERVAL_NANOS = MILLISECONDS.toNanos(500);

  /** A restart is over by then, and is not worth a line. */
  private static final long PATIENCE_NANOS = SECONDS.toNanos(30);

  /** Who hears from a sentry, on the loop. */
  public interface Listener {
    void onVitals(Vitals vitals);

    /** Once for each long absence. */
    void onMissing(Member member);

    /** Once after {@link #onMissing}, unless the member is removed first. */
    void onBack(Member member);
  }

  private final Loop loop;
  private final Replicas replicas;
  private final Switchboard switchboard;
  private final Listener listener;
  private final Alarm timer;
  private boolean closed;

  // By id, because a member may come back at another address, or with an empty disk.
  private final Map<String, Long> awaySince = new HashMap<>();
  private final Set<String> missing = new HashSet<>();

  private Sentry(Protocols protocols, Switchboard switchboard, Listener listener) {
    this.loop = protocols.loop();
    this.replicas = protocols.replicas();
    this.switchboard = switchboard;
    this.listener = listener;
    this.timer = new Alarm(loop, this::look);
  }

  /** Looks until the client closes. */
  public static Sentry start(Protocols protocols, Switchboard switchboard, Listener listener) {
    Sentry sentry = new Sentry(protocols, switchboard, listener);
    protocols.onClose(sentry::close);
    sentry.look();
    return sentry;
  }

  /** For when something has changed, so that the probes need not wait for the next interval. */
  public void lookSoon() {
    if (!closed) {
      timer.ringBy(loop.nanoTime());
    }
  }

  private void close() {
    closed = true;
    timer.cancel();
  }

  private void look() {
    long now = loop.nanoTime();
    timer.ringBy(now + INTERVAL_NANOS);
    NodeInfo self = switchboard.describe();
    Audience own = new Audience.Only(self.getConfiguration().getEpoch(), self.getIncarnation());
    boolean hasMajority = replicas.seemsReachable() && replicas.seemsReachable(own);
    listener.onVitals(new Vitals(now, self, switchboard.trouble(), hasMajority));
    callRoll(peersOf(self), now);
  }

  private void callRoll(Map<String, Member> peers, long now) {
    awaySince.keySet().retainAll(peers.keySet());
    missing.retainAll(peers.keySet());
    peers.forEach(
        (id, member) -> {
          if (replicas.roster().nodeOf(member) != null) {
            awaySince.remove(id);
            if (missing.remove(id)) {
              listener.onBack(member);
            }
          } else if (now - awaySince.computeIfAbsent(id, first -> now) >= PATIENCE_NANOS
              && missing.add(id)) {
            listener.onMissing(member);
          }
        });
  }

  /** A node without a vote has its own line in the log, and may not know the present members. */
  private static Map<String, Member> peersOf(NodeInfo self) {
    Map<String, Member> peers = new TreeMap<>();
    if (Electorate.votes(self)) {
      Configuration present = self.getConfiguration();
      Stream.concat(present.getMembersList().stream(), present.getNextList().stream())
          .forEach(member -> peers.put(member.getId(), member));
      peers.remove(self.getId());
    }
    return peers;
  }
}
