package io.quorate.sim.world;

import io.quorate.client.internal.quorum.Network;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.replica.Formation;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.replica.Store;
import io.quorate.server.internal.replica.Switchboard;
import java.util.ArrayList;
import java.util.List;

/** A host that runs the production replica, streams and formation on a simulated disk. */
public final class SimNode {
  private final World world;
  private final String id;
  private final Configuration members;
  private final List<String> complaints = new ArrayList<>();
  private SimDisk disk;
  private SimProcess process;
  private Switchboard switchboard;

  SimNode(World world, String id, Configuration members) {
    this.world = world;
    this.id = id;
    this.members = members;
    replaceDisk();
  }

  public String id() {
    return id;
  }

  public SimDisk disk() {
    return disk;
  }

  public SimProcess process() {
    return process;
  }

  public NodeInfo info() {
    return switchboard.node();
  }

  /** What it would have logged for an operator. */
  public List<String> complaints() {
    return complaints;
  }

  public boolean isRunning() {
    return process != null && process.isAlive();
  }

  public boolean isServing() {
    return isRunning() && info().getStanding() == NodeInfo.Standing.STANDING_SERVING;
  }

  public void start() {
    if (isRunning()) {
      return;
    }
    process = new SimProcess(world.timeline(), id);
    switchboard = new Switchboard(process, disk.identity);
    Store store = world.wrapStore().apply(disk.openFor(process));
    switchboard.resume(new Replica(process, store, world.weather().newCache()));
    Network network = world.network().seenFrom(process);
    process.execute(new Formation(process, network, disk.identity, new Host())::start);
  }

  /** Like a power cut: what was not synced is probably gone. */
  public void crash() {
    if (isRunning()) {
      process.kill();
    }
  }

  /** Crashes the node, and gives it an empty disk. */
  public void replaceDisk() {
    crash();
    NodeInfo identity =
        NodeInfo.newBuilder()
            .setId(id)
            .setIncarnation(world.timeline().random().nextLong())
            .setStanding(NodeInfo.Standing.STANDING_NEW)
            .setConfiguration(members)
            .build();
    disk = new SimDisk(world.timeline(), world.weather(), identity);
  }

  /** Crashes the node, and gives it the identity that another one has on its disk. */
  public void takeIdentityOf(SimNode other) {
    replaceDisk();
    disk.identity = other.disk.identity;
  }

  Switchboard switchboard() {
    return switchboard;
  }

  private final class Host implements Formation.Host {
    @Override
    public void save(NodeInfo node) {
      disk.identity = node;
    }

    @Override
    public void announce(NodeInfo node) {
      switchboard.announce(node);
    }

    @Override
    public void warn(String message) {
      complaints.add(message);
    }

    @Override
    public void misplaced(String message) {
      complaints.add(message);
    }
  }
}
