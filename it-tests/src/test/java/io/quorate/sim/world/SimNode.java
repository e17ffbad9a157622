package io.quorate.sim.world;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_NEW;

import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.helper.Helper;
import io.quorate.server.internal.membership.MembershipStore;
import io.quorate.server.internal.node.BackgroundTasks;
import io.quorate.server.internal.replica.CellStore;
import io.quorate.server.internal.replica.NodeStatus;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.session.ReplicaServer;
import io.quorate.server.internal.watch.SubscriberIndex;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;

/**
 * A simulated host that runs the production replica, its sessions, its helper and the background
 * tasks on a {@link SimDisk}.
 */
public final class SimNode {
  private final World world;
  private final String id;
  private Configuration members;
  private BackgroundTasks backgroundTasks;
  private boolean identityWritesFail;
  private boolean hasHelper = true;
  private final List<String> warnings = new ArrayList<>();
  private SimDisk disk;
  private SimProcess process;
  private NodeStatus status;
  private ReplicaServer replicaServer;
  private SimClient gateway;

  SimNode(World world, String id, Configuration members) {
    this.world = world;
    this.id = id;
    this.members = members;
    replaceDisk();
  }

  public String id() {
    return id;
  }

  /** Its own address in the member list that it is started with. */
  public Address address() {
    return Address.parse(MemberList.find(members, id).orElseThrow().getAddress());
  }

  public SimDisk disk() {
    return disk;
  }

  public SimProcess process() {
    return process;
  }

  /** The node's own client in its present run, which is what serves a gateway's calls. */
  public SimClient gateway() {
    return gateway;
  }

  public NodeInfo info() {
    return status.node();
  }

  /** What it would have logged for an operator. */
  public List<String> warnings() {
    return warnings;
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
    process = new SimProcess(world.timeline(), id, world.conditions().nodeClockSpeed);
    if (disk.identity.getStanding() == STANDING_NEW) {
      disk.identity = disk.identity.toBuilder().setConfiguration(members).build();
    }
    status = new NodeStatus(process, disk.identity);
    SubscriberIndex subscribers = new SubscriberIndex();
    CellStore store = world.wrapStore().apply(disk.openFor(process));
    status.resume(
        new Replica(process, store, world.conditions().newCache(), status::publishStored));
    List<Address> listed =
        members.getMembersList().stream().map(m -> Address.parse(m.getAddress())).toList();
    gateway = new SimClient(world, process, listed, world.conditions().nodeRouting);
    QuorateClient client = gateway.client();
    backgroundTasks =
        new BackgroundTasks(
            client.context(),
            status,
            members,
            new SimMembershipStore(),
            world.conditions().tombstoneGrace);
    replicaServer =
        new ReplicaServer(
            process,
            status,
            subscribers,
            backgroundTasks,
            hasHelper ? new Helper(gateway, client.context(), status, subscribers) : null);
    backgroundTasks.start(() -> {});
  }

  /** Without a helper, from its next start on, it describes itself as the first release does. */
  public void setHasHelper(boolean has) {
    hasHelper = has;
  }

  /** Sets the list that the node is given from its next start on. */
  public void setMemberList(Configuration listed) {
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

  /** Makes writes of the identity file fail, as they do on a full disk. */
  public void failIdentityWrites(boolean refuses) {
    identityWritesFail = refuses;
  }

  public Duration clockSkew() {
    return Duration.of(backgroundTasks.clockSkewMicros(), ChronoUnit.MICROS);
  }

  public ReplicaProto.Lag lag() {
    return backgroundTasks.lag();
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
    disk = new SimDisk(world.timeline(), world.conditions(), identity);
  }

  /** Crashes the node, and gives it the identity that another one has on its disk. */
  public void takeIdentityOf(SimNode other) {
    replaceDisk();
    disk.identity = other.disk.identity;
  }

  /** Changes how the node describes itself, without going through its membership logic. */
  public void announce(NodeInfo changed) {
    status.announce(changed);
  }

  NodeStatus status() {
    return status;
  }

  ReplicaServer replicaServer() {
    return replicaServer;
  }

  private final class SimMembershipStore implements MembershipStore {
    @Override
    public boolean save(NodeInfo node) {
      if (!identityWritesFail) {
        disk.identity = node;
      }
      return !identityWritesFail;
    }

    @Override
    public long newIncarnation() {
      return world.timeline().random().nextLong();
    }

    @Override
    public void warn(String message) {
      warnings.add(message);
    }

    @Override
    public void failWrongCluster(String message) {
      warnings.add(message);
    }
  }
}
