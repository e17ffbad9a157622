package io.quorate.client.internal.quorum;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.wire.VoterSet;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One outbox for each voter of the present epoch. All that is put into them in one turn of the loop
 * travels in one message to each.
 */
final class ReplicaStreams {
  /** Who uses the streams. */
  interface Events {
    /** All outboxes are new, and none has a stream yet. */
    void onEpoch();

    /** The outbox has gained, lost or changed its stream. What it held is gone. */
    void onStream(Outbox outbox, boolean lost);

    /** Anything about any node may have changed. */
    void onNodes();

    void onResponse(Outbox from, ReplicaResponse response);
  }

  private final EventLoop loop;
  private final Events events;
  private final ClusterDiscovery discovery;
  private final List<Outbox> outboxes = new ArrayList<>();
  private @Nullable VoterSet voterSet;
  private int connected;
  private boolean flushQueued;

  ReplicaStreams(EventLoop loop, Transport network, Events events) {
    this.loop = loop;
    this.events = events;
    NodeConnection.Events peerEvents = new PeerEvents();
    this.discovery =
        new ClusterDiscovery(address -> new NodeConnection(loop, network, address, peerEvents));
  }

  ClusterDiscovery discovery() {
    return discovery;
  }

  List<Outbox> outboxes() {
    return outboxes;
  }

  /** Only for those who have an outbox in hand. */
  VoterSet voterSet() {
    return requireNonNull(voterSet);
  }

  boolean wouldMeet(AckPolicy ackPolicy, int voters) {
    return voterSet != null
        && ackPolicy.isOf(voterSet)
        && ackPolicy.isMetBy(voters & connected, voterSet);
  }

  /** Brings the outboxes into line with the roster. */
  void update() {
    Configuration configuration = discovery.configuration();
    if (configuration != null
        && (voterSet == null || !voterSet.configuration().equals(configuration))) {
      enter(new VoterSet(configuration));
    }
    for (Outbox outbox : outboxes) {
      int voter = outbox.voter();
      boolean had = outbox.isConnected();
      if (outbox.use(discovery.peerOf(voterSet().incarnationAt(voter), outbox.peer()))) {
        connected = outbox.isConnected() ? connected | 1 << voter : connected & ~(1 << voter);
        events.onStream(outbox, had);
      }
    }
    flushSoon();
    events.onNodes();
  }

  void flushSoon() {
    if (!flushQueued) {
      flushQueued = true;
      loop.execute(this::flush);
    }
  }

  void close() {
    outboxes.forEach(outbox -> outbox.use(null));
    discovery.close();
  }

  private void enter(VoterSet next) {
    outboxes.forEach(outbox -> outbox.use(null));
    outboxes.clear();
    connected = 0;
    voterSet = next;
    for (int voter = 0; voter < next.size(); voter++) {
      outboxes.add(new Outbox(voter, next));
    }
    events.onEpoch();
  }

  private void flush() {
    flushQueued = false;
    outboxes.forEach(Outbox::flush);
  }

  private final class PeerEvents implements NodeConnection.Events {
    @Override
    public void onChange(NodeConnection peer) {
      discovery.learnFrom(peer);
      discovery.dropUnneededPeers();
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
    public void onResolved(NodeConnection peer, String ip, List<String> others) {
      discovery.onResolved(peer, ip, others);
    }

    @Override
    public void onReady() {
      flushSoon();
    }
  }
}
