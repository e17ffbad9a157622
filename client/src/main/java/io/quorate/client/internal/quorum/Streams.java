package io.quorate.client.internal.quorum;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.internal.cell.Loop;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One outbox for each voter of the present epoch. All that is put into them in one turn of the loop
 * travels in one message to each.
 */
final class Streams {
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

  private final Loop loop;
  private final Events events;
  private final Roster roster;
  private final List<Outbox> outboxes = new ArrayList<>();
  private @Nullable Electorate electorate;
  private int connected;
  private boolean flushQueued;

  Streams(Loop loop, Network network, Events events) {
    this.loop = loop;
    this.events = events;
    Peer.Events peerEvents = new PeerEvents();
    this.roster = new Roster(address -> new Peer(loop, network, address, peerEvents));
  }

  Roster roster() {
    return roster;
  }

  List<Outbox> outboxes() {
    return outboxes;
  }

  /** Only for those who have an outbox in hand. */
  Electorate electorate() {
    return requireNonNull(electorate);
  }

  boolean wouldMeet(Audience audience, int seats) {
    return electorate != null
        && audience.isOf(electorate)
        && audience.isMetBy(seats & connected, electorate);
  }

  /** Brings the outboxes into line with the roster. */
  void update() {
    Configuration configuration = roster.configuration();
    if (configuration != null
        && (electorate == null || !electorate.configuration().equals(configuration))) {
      enter(new Electorate(configuration));
    }
    for (Outbox outbox : outboxes) {
      int seat = outbox.seat();
      boolean had = outbox.isConnected();
      if (outbox.use(roster.peerOf(electorate().incarnationAt(seat), outbox.peer()))) {
        connected = outbox.isConnected() ? connected | 1 << seat : connected & ~(1 << seat);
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
    roster.close();
  }

  private void enter(Electorate next) {
    outboxes.forEach(outbox -> outbox.use(null));
    outboxes.clear();
    connected = 0;
    electorate = next;
    for (int seat = 0; seat < next.size(); seat++) {
      outboxes.add(new Outbox(seat, next));
    }
    events.onEpoch();
  }

  private void flush() {
    flushQueued = false;
    outboxes.forEach(Outbox::flush);
  }

  private final class PeerEvents implements Peer.Events {
    @Override
    public void onChange(Peer peer) {
      roster.learnFrom(peer);
      roster.dropUnneededPeers();
      update();
    }

    @Override
    public void onReplies(ReplicaResponse response) {
      if (electorate != null
          && response.getCluster() == electorate.configuration().getCluster()
          && response.getEpoch() == electorate.configuration().getEpoch()) {
        int seat = electorate.seatOf(response.getIncarnation());
        if (seat >= 0) {
          events.onResponse(outboxes.get(seat), response);
        }
      }
    }

    @Override
    public void onResolved(Peer peer, String ip, List<String> others) {
      roster.onResolved(peer, ip, others);
    }

    @Override
    public void onReady() {
      flushSoon();
    }
  }
}
