package io.quorate.server.internal.maintenance;

import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.replica.NodeStatus;
import java.util.List;

/**
 * Works out when this node attends to an object. Every member is responsible for every object, so
 * that none depends on one node. To avoid doing the work several times, they go in order of rank.
 */
record MaintenanceDelays(EventLoop loop, NodeStatus status) {
  /** How many members go before this one. The order varies by name, which spreads the work. */
  int rankFor(String name) {
    NodeInfo self = status.node();
    List<Member> members = self.getConfiguration().getMembersList();
    int place = 0;
    while (place < members.size() && !members.get(place).getId().equals(self.getId())) {
      place++;
    }
    return Math.floorMod(place + (long) name.hashCode(), members.size());
  }

  /** A client may have written any number as a time, so it is clamped to keep sums in range. */
  long microsUntil(long wallMicros) {
    return Math.max(0, Math.min(wallMicros, Ticket.MAX_ROUND)) - loop.wallMicros();
  }
}
