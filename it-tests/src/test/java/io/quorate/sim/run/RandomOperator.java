package io.quorate.sim.run;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_REMOVED;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_SERVING;

import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.internal.admin.MembershipChange;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import io.quorate.sim.world.Timeline;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * An operator who changes the members at random, makes several changes at once, and may die at any
 * step. It never empties a disk that a majority could need, because nothing could repair that.
 */
final class RandomOperator {
  private static final int NODES = 6;

  private final World world;
  private final Timeline timeline;
  private final PlantedBug bug;
  private int openChanges;

  /** The latest epoch from which a change was proposed that may still take effect. */
  private long unsettledEpoch;

  private int moves;

  RandomOperator(World world, PlantedBug bug) {
    this.world = world;
    this.timeline = world.timeline();
    this.bug = bug;
  }

  /** Starts spare nodes, and restarts the others with a list that names them too. */
  void addSpares() {
    while (world.nodes().size() < NODES) {
      world.newNode();
    }
    for (SimNode node : world.nodes()) {
      node.crash();
      node.setMemberList(world.configurationOfAllNodes());
      node.start();
    }
  }

  void changeMembers() {
    Configuration latest = world.configuration();
    Set<String> leaving = new LinkedHashSet<>();
    Map<String, Address> joining = new LinkedHashMap<>();
    for (SimNode node : world.nodes()) {
      if (MemberList.find(latest, node.id()).isPresent()) {
        if (timeline.chance(0.3)) {
          leaving.add(node.id());
        }
      } else if (node.disk().identity().getStanding() == STANDING_REMOVED) {
        recycle(node, latest);
      } else if (timeline.chance(0.35)) {
        joining.put(node.id(), node.address());
      }
    }
    if (openChanges < 2 && leaving.size() + joining.size() > 0) {
      propose(new MembershipChange(leaving, joining));
    }
  }

  /** Restarts the node under another address. The old one still leads to it, for old clients. */
  void move(SimNode node) {
    node.crash();
    node.moveTo(new Address(node.id(), 7402 + moves++));
    node.start();
  }

  /** Empties the node's disk unless a majority could need it, and returns whether it did. */
  boolean tryEmptyDisk(SimNode node) {
    boolean expendable =
        !mayHaveDecided()
            && memberLists()
                .allMatch(list -> intact(list).filter(n -> n != node).count() > list.size() / 2)
            && isKnownToAMajority(world.configuration());
    if (expendable) {
      bug.emptyDiskOf(node);
    }
    return expendable;
  }

  /**
   * A bare majority of each list of members in force, or all nodes if a change may be under way
   * unseen.
   */
  Set<SimNode> majority() {
    Set<SimNode> chosen = new LinkedHashSet<>();
    if (mayHaveDecided() || !isKnownToAMajority(world.configuration())) {
      chosen.addAll(world.nodes());
    }
    memberLists()
        .forEach(
            list -> {
              List<SimNode> nodes = intact(list).collect(Collectors.toCollection(ArrayList::new));
              while (nodes.size() > list.size() / 2 + 1) {
                nodes.remove(timeline.oneOf(nodes));
              }
              chosen.addAll(nodes);
            });
    return chosen;
  }

  private void propose(MembershipChange change) {
    SimClient client = world.newClient();
    Duration timeout = Duration.ofNanos(timeline.logUniform(5_000_000, 500_000_000));
    CompletableFuture<Configuration> decided =
        client.client().withTimeout(timeout).membership().decide(change);
    openChanges++;
    timeline.schedule(
        timeline.chance(0.3) ? timeline.random().nextLong(timeout.toNanos()) : timeout.toNanos(),
        () -> {
          client.process().kill();
          openChanges--;
          Throwable failure = decided.handle((done, thrown) -> thrown).getNow(null);
          boolean refused = failure != null && !(failure instanceof OutcomeUnknownException);
          Configuration seen = client.client().context().replicas().configuration();
          if (!refused && seen != null) {
            long from =
                decided.isDone() && !decided.isCompletedExceptionally()
                    ? decided.join().getEpoch() - 1
                    : seen.getEpoch();
            unsettledEpoch = Math.max(unsettledEpoch, from);
          }
        });
  }

  private boolean mayHaveDecided() {
    return openChanges > 0 || unsettledEpoch >= world.configuration().getEpoch();
  }

  /** A node that has left is wiped, so that it can join again. */
  private void recycle(SimNode node, Configuration latest) {
    if (latest.getNextCount() == 0 && isKnownToAMajority(latest)) {
      node.replaceDisk();
      node.start();
    }
  }

  /**
   * Until a majority of its members has a configuration, those of the epoch before may still be
   * needed.
   */
  private boolean isKnownToAMajority(Configuration latest) {
    List<Member> members = latest.getMembersList();
    return latest.getNextCount() > 0
        || intact(members)
                .filter(n -> n.disk().identity().getConfiguration().equals(latest))
                .count()
            > members.size() / 2;
  }

  private Stream<List<Member>> memberLists() {
    Configuration latest = world.configuration();
    return Stream.of(latest.getMembersList(), latest.getNextList()).filter(l -> !l.isEmpty());
  }

  /** The nodes of a list that can vote, or that will be able to without another change. */
  private Stream<SimNode> intact(List<Member> list) {
    Configuration latest = world.configuration();
    boolean next = list.equals(latest.getNextList()) && !list.equals(latest.getMembersList());
    return world.nodes().stream()
        .filter(node -> MemberList.contains(list, node.disk().identity()))
        .filter(
            node ->
                node.disk().identity().getStanding() == STANDING_SERVING
                    || (next
                        && !MemberList.contains(latest.getMembersList(), node.disk().identity())));
  }
}
