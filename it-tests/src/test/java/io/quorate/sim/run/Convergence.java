package io.quorate.sim.run;

import io.quorate.client.internal.wire.MemberList;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.sim.world.SimDisk;
import io.quorate.sim.world.SimNode;
import io.quorate.sim.world.World;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Checks that a healed, idle cluster converges by itself: the change of members ends, all members
 * serve and hold the same cells, and no garbage is left.
 */
final class Convergence {
  private static final int SECONDS_ALLOWED = 900;

  private Convergence() {}

  /**
   * Runs the world until the cluster has converged. Returns what is still wrong if the time runs
   * out.
   */
  static Optional<String> await(World world) {
    for (int i = 0; i < SECONDS_ALLOWED && findProblem(world).isPresent(); i++) {
      world.settle();
    }
    return findProblem(world);
  }

  private static Optional<String> findProblem(World world) {
    Configuration latest = world.configuration();
    if (latest.getNextCount() > 0) {
      return Optional.of("the change of members has not ended");
    }
    Map<CellKey, Stamp> first = null;
    for (Member member : latest.getMembersList()) {
      SimNode node = world.node(member.getId());
      if (!node.isServing()
          || !MemberList.contains(latest.getMembersList(), node.info())
          || !member.getAddress().equals(node.address().toString())) {
        return Optional.of(member.getId() + " is not back in its place");
      }
      Map<CellKey, Stamp> stamps = new HashMap<>();
      for (CellKey key : node.disk().keys()) {
        if (isGarbage(node.disk(), key)) {
          return Optional.of(node.id() + " still has " + key);
        } else if (key.kind() != CellKind.RACE) {
          stamps.put(key, node.disk().durable(key).stamp());
        }
      }
      if (first != null && !first.equals(stamps)) {
        return Optional.of(node.id() + " has " + stamps + ", and another member " + first);
      }
      first = stamps;
    }
    return Optional.empty();
  }

  private static boolean isGarbage(SimDisk disk, CellKey key) {
    if (key.kind() == CellKind.RACE) {
      return disk.durable(new CellKey(CellKind.PROPOSAL, key.name())).isEmpty();
    }
    StateHeader header = key.kind() == CellKind.PROPOSAL ? StateHeader.of(disk.durable(key)) : null;
    return header != null && (header.isCollectableTombstone() || header.isMarked());
  }
}
