package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.PeerRequest;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.List;

/**
 * What all parts of one member share: its loop, its settings and its place in the cluster.
 *
 * @param index its position among all members
 * @param peers streams to the others, in their order
 */
record MemberContext(
    EventLoop loop, PaxosSettings settings, int index, List<StreamSender<PeerRequest>> peers) {
  int members() {
    return peers.size() + 1;
  }

  int majority() {
    return members() / 2 + 1;
  }

  /** A higher ballot, which no other member can use. */
  long ballotAbove(long ballot) {
    return (ballot / members() + 1) * members() + index;
  }

  /** Whether the ballot belongs to the peer at this position. */
  boolean isOwner(int peer, long ballot) {
    return ballot % members() == (peer < index ? peer : peer + 1);
  }
}
