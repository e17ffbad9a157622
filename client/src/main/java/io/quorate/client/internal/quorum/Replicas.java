package io.quorate.client.internal.quorum;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Quorum;
import io.quorate.construction.internal.cell.Replies;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Asks every replica and goes on with the first majority, so that a dead or slow node costs no
 * time. All that is sent in one turn of the loop travels in one message to each replica.
 */
public final class Replicas implements Quorum {
  private static final long MIN_RESEND_NANOS = MILLISECONDS.toNanos(100);
  private static final long MAX_RESEND_NANOS = SECONDS.toNanos(1);
  private static final long MIN_ROUND_TRIP_NANOS = MICROSECONDS.toNanos(200);

  private final Loop loop;
  private final Roster roster;
  private final Alarm resend;

  private final Map<Long, Broadcast<?>> open = new LinkedHashMap<>();

  /** One for each member, once the configuration is known. */
  private final List<Outbox> outboxes = new ArrayList<>();

  private long lastId;
  private boolean flushQueued;
  private boolean reachable;
  private long roundTripNanos = MILLISECONDS.toNanos(2);

  public Replicas(Loop loop, Network network) {
    this.loop = loop;
    this.resend = new Alarm(loop, this::resendOverdue);

    Peer.Events events = new PeerEvents();
    this.roster = new Roster(address -> new Peer(loop, network, address, events));
  }

  public void connect(List<Address> endpoints) {
    endpoints.forEach(roster::connect);
  }

  @Override
  public Cancellable send(Exchange exchange, Consumer<Replies> onMajority) {
    return start(
        new Broadcast.OfExchange(++lastId, exchange, all -> onMajority.accept(new Replies(all))));
  }

  /** Finds the next names that have a proposal on some member of a majority. */
  public Cancellable scan(String prefix, String after, int limit, Consumer<Names> onMajority) {
    var scan =
        ReplicaProto.Scan.newBuilder()
            .setId(++lastId)
            .setPrefix(prefix)
            .setAfter(after)
            .setLimit(limit);
    return start(new Broadcast.OfScan(scan.build(), all -> onMajority.accept(Names.merge(all))));
  }

  @Override
  public boolean seemsReachable() {
    return reachable;
  }

  @Override
  public long roundTripNanos() {
    return roundTripNanos;
  }

  /** Says what is known to be wrong with the nodes; empty if nothing is. */
  public String troubles() {
    List<String> troubles = new ArrayList<>();
    for (Peer peer : roster.peers()) {
      String trouble = roster.troubleOf(peer);
      if (trouble != null) {
        troubles.add(peer.address() + ": " + trouble);
      }
    }
    return String.join("; ", troubles);
  }

  public void close() {
    resend.cancel();
    outboxes.forEach(outbox -> outbox.use(null));
    roster.peers().forEach(Peer::close);
  }

  private Cancellable start(Broadcast<?> broadcast) {
    open.put(broadcast.id(), broadcast);
    broadcast.sentAt = loop.nanoTime();
    for (Outbox outbox : outboxes) {
      outbox.add(broadcast);
    }
    awaitAnswers(broadcast, broadcast.sentAt);
    return () -> {
      if (open.remove(broadcast.id()) != null) {
        broadcast.cancel();
      }
    };
  }

  private long patienceNanos() {
    return Math.max(MIN_RESEND_NANOS, 8 * roundTripNanos);
  }

  private void awaitAnswers(Broadcast<?> broadcast, long now) {
    long age = now - broadcast.sentAt;
    broadcast.resendAt = now + Math.max(patienceNanos(), Math.min(age, MAX_RESEND_NANOS));
    resend.ringBy(broadcast.resendAt);
    flushSoon();
  }

  private void resendOverdue() {
    long now = loop.nanoTime();
    for (Broadcast<?> broadcast : open.values()) {
      if (broadcast.resendAt - now <= 0) {
        outboxes.forEach(outbox -> outbox.addAgain(broadcast, now - patienceNanos()));
        awaitAnswers(broadcast, now);
      } else {
        // Not too soon, because each ring looks at every open broadcast.
        resend.ringBy(now + Math.max(broadcast.resendAt - now, MIN_RESEND_NANOS / 2));
      }
    }
  }

  private void flushSoon() {
    if (!flushQueued) {
      flushQueued = true;
      loop.execute(this::flush);
    }
  }

  private void flush() {
    flushQueued = false;
    outboxes.forEach(Outbox::flush);
  }

  private <A> void count(Broadcast<A> broadcast, int member, A answer, long now) {
    if (broadcast.count(member, answer) > outboxes.size() / 2) {
      open.remove(broadcast.id());
      // An outage is no round trip, so one sample can move the estimate only so far.
      long sample = Math.min(now - broadcast.sentAt, 4 * roundTripNanos);
      roundTripNanos = Math.max(MIN_ROUND_TRIP_NANOS, (15 * roundTripNanos + sample) / 16);
      broadcast.complete();
    }
  }

  /** The index of the member that sent this, or -1 if it has no vote here. */
  private int senderOf(ReplicaProto.ReplicaResponse response) {
    Configuration configuration = roster.configuration();
    if (configuration != null
        && response.getCluster() == configuration.getCluster()
        && response.getEpoch() == configuration.getEpoch()) {
      for (int member = 0; member < configuration.getMembersCount(); member++) {
        if (configuration.getMembers(member).getIncarnation() == response.getIncarnation()) {
          return member;
        }
      }
    }
    return -1;
  }

  private final class PeerEvents implements Peer.Events {
    @Override
    public void onChange(Peer peer) {
      roster.learnFrom(peer);
      Configuration configuration = roster.configuration();
      if (configuration == null) {
        return;
      }
      for (int member = 0; member < configuration.getMembersCount(); member++) {
        if (member == outboxes.size()) {
          outboxes.add(new Outbox(member, configuration));
        }
        Outbox outbox = outboxes.get(member);
        if (outbox.use(roster.peerOf(configuration.getMembers(member), configuration))) {
          open.values().forEach(outbox::add);
        }
      }
      reachable = outboxes.stream().filter(Outbox::isConnected).count() > outboxes.size() / 2;
      flushSoon();
    }

    @Override
    public void onReplies(ReplicaProto.ReplicaResponse response) {
      int member = senderOf(response);
      if (member < 0) {
        return;
      }
      long now = loop.nanoTime();
      Outbox outbox = outboxes.get(member);
      for (ReplicaProto.Reply reply : response.getRepliesList()) {
        outbox.answered(reply.getId(), now);
        if (open.get(reply.getId()) instanceof Broadcast.OfExchange exchange
            && exchange.isAnsweredBy(reply)) {
          count(exchange, member, Wire.decode(reply), now);
        }
      }
      for (ReplicaProto.ScanReply reply : response.getScanRepliesList()) {
        outbox.answered(reply.getId(), now);
        if (open.get(reply.getId()) instanceof Broadcast.OfScan scan) {
          count(scan, member, reply, now);
        }
      }
    }

    @Override
    public void onReady() {
      flushSoon();
    }
  }
}
