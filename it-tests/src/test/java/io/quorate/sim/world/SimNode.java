package io.quorate.sim.world;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_NEW;

import io.quorate.client.internal.Client;
import io.quorate.client.internal.quorum.Address;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.members.Host;
import io.quorate.server.internal.replica.Members;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.replica.Store;
import io.quorate.server.internal.replica.Switchboard;
import io.quorate.server.internal.steward.Upkeep;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;

/** A host that runs the production replica, streams and upkeep on a simulated disk. */
public final class SimNode {
  private final World world;
  private final String id;
  private Configuration members;
  private Upkeep upkeep;
  private boolean refusesIdentity;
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

  /** Its own entry in the list that it is given. */
  public Address address() {
    return Address.parse(Members.find(members, id).orElseThrow().getAddress());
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
    if (disk.identity.getStanding() == STANDING_NEW) {
      disk.identity = disk.identity.toBuilder().setConfiguration(members).build();
    }
    switchboard = new Switchboard(process, disk.identity);
    Store store = world.wrapStore().apply(disk.openFor(process));
    switchboard.resume(new Replica(process, store, world.weather().newCache()));
    List<Address> listed =
        members.getMembersList().stream().map(m -> Address.parse(m.getAddress())).toList();
    Client client = Client.open(new SimPlatform(world, process), listed);
    upkeep =
        Upkeep.start(
            client.protocols(), switchboard, members, new SimHost(), world.weather().grace);
  }

  /** Sets the list that the node is given from its next start on. */
  public void list(Configuration listed) {
    members = listed;
  }

  /** Makes it answer at another address too, and gives it that one from its next start on. */
  public void moveTo(Address address) {
    Configuration.Builder moved = members.toBuilder();
    moved.getMembersBuilderList().stream()
        .filter(member -> member.getId().equals(id))
        .forEach(member -> member.setAddress(address.toString()));
    members = moved.build();
    world.network().route(address, this);
  }

  /** Has the disk turn down a new identity file, as a full one does. */
  public void refuseIdentity(boolean refuses) {
    refusesIdentity = refuses;
  }

  public Duration clockSkew() {
    return Duration.of(upkeep.clockSkewMicros(), ChronoUnit.MICROS);
  }

  public ReplicaProto.Lag lag() {
    return upkeep.lag();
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

  /** Changes the node behind its membership's back. */
  public void announce(NodeInfo changed) {
    switchboard.announce(changed);
  }

  Switchboard switchboard() {
    return switchboard;
  }

  private final class SimHost implements Host {
    @Override
    public boolean save(NodeInfo node) {
      if (!refusesIdentity) {
        disk.identity = node;
      }
      return !refusesIdentity;
    }

    @Override
    public long newIncarnation() {
      return world.timeline().random().nextLong();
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
