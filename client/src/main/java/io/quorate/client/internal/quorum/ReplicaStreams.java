package io.quorate.client.internal.quorum;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.wire.VoterSet;
import io.quorate.construction.internal.loop.CoalescedTask;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one outbox for each voter of the present epoch, and connects each to its member. All that
 * is put into an outbox in one turn of the loop is sent together. It runs on the loop.
 */
final class ReplicaStreams {
  /** The events that the owner of the streams has to handle. */
  interface Events {
    /** All outboxes are new, and none has a stream yet. */
    void onEpoch();

    /** The outbox has gained, lost or changed its stream. What it held is gone. */
    void onStream(Outbox outbox, boolean lost);

    /** Anything about any node may have changed. */
    void onNodes();

    void onResponse(Outbox from, ReplicaResponse response);

    /** The outboxes have sent what they could, and so may others that share their streams. */
    void onFlush();
  }

  private final EventLoop loop;
  private final Events events;
  private final ClusterDiscovery discovery;
  private final CoalescedTask flush;

  /** Invariant: the outbox at index i is for voter i of the present voter set. */
  private final List<Outbox> outboxes = new ArrayList<>();

  /** Null until the cluster has been found. Invariant: its epoch only rises. */
  private @Nullable VoterSet voterSet;

  /** Invariant: exactly the voters whose outbox has a connection. */
  private int connected;

  ReplicaStreams(EventLoop loop, Transport transport, Events events) {
    this.loop = loop;

    this.events = events;
    this.flush = new CoalescedTask(loop, this::flush);
    NodeConnection.Events connectionEvents = new ConnectionEvents();
    this.discovery =
        new ClusterDiscovery(
            address -> new NodeConnection(loop, transport, address, connectionEvents));
  }

  ClusterDiscovery discovery() {
    return discovery;
  }

  List<Outbox> outboxes() {
    return outboxes;
  }

  /**
   * The present voters. Call this only if an outbox exists, since there are none before the first
   * epoch.
   */
  VoterSet voterSet() {
    return requireNonNull(voterSet);
  }

  /** Whether answers from those of these voters that are connected would meet the policy. */
  boolean wouldMeet(AckPolicy ackPolicy, int voters) {
    return voterSet != null
        && ackPolicy.isOf(voterSet)
        && ackPolicy.isMetBy(voters & connected, voterSet);
  }

  /** Adjusts the outboxes to the configuration and the connections that discovery now has. */
  void update() {
    loop.checkInLoop();
    Configuration configuration = discovery.configuration();
    if (configuration != null
        && (voterSet == null || !voterSet.configuration().equals(configuration))) {
      enter(new VoterSet(configuration));
    }
    for (Outbox outbox : outboxes) {
      int voter = outbox.voter();
      boolean had = outbox.isConnected();
      Invariant.check(had == ((connected & 1 << voter) != 0), "the connected set is up to date");
      if (outbox.use(
          discovery.connectionOf(voterSet().incarnationAt(voter), outbox.connection()))) {
        connected = outbox.isConnected() ? connected | 1 << voter : connected & ~(1 << voter);
        events.onStream(outbox, had);
      }
    }
    flushSoon();
    events.onNodes();
  }

  void flushSoon() {
    loop.checkInLoop();
    flush.request();
  }

  void close() {
    outboxes.forEach(outbox -> outbox.use(null));
    connected = 0;
    discovery.close();
  }

  private void flush() {
    outboxes.forEach(Outbox::flush);
    events.onFlush();
  }

  private void enter(VoterSet next) {
    Invariant.check(
        voterSet == null || next.configuration().getEpoch() > voterSet.configuration().getEpoch(),
        "epochs only rise");
    outboxes.forEach(outbox -> outbox.use(null));
    outboxes.clear();
    connected = 0;
    voterSet = next;
    for (int voter = 0; voter < next.size(); voter++) {
      outboxes.add(new Outbox(voter, next));
    }
    events.onEpoch();
  }

  private final class ConnectionEvents implements NodeConnection.Events {
    @Override
    public void onChange(NodeConnection connection) {
      discovery.learnFrom(connection);
      discovery.dropUnneededConnections();
      update();
    }

    @Override
    public void onReplies(ReplicaResponse response) {
      if (voterSet != null
          && response.getCluster() == voterSet.configuration().getCluster()
          && response.getEpoch() == voterSet.configuration().getEpoch()) {
        int voter = voterSet.indexOf(response.getIncarnation());
        if (voter >= 0) {
          events.onResponse(outboxes.get(voter), response);
        }
      }
    }

    @Override
    public void onResolved(NodeConnection connection, String ip, List<String> others) {
      discovery.onResolved(connection, ip, others);
    }

    @Override
    public void onReady() {
      flushSoon();
    }
  }
}
