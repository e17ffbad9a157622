package io.quorate.sim.world;

import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.server.internal.replica.CellStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A simulated cluster: nodes and clients that run the production code on a simulated network, disks
 * and clock. One thread runs at a time, so the seed decides everything.
 */
public final class World {
  private static final Duration MAX_RUN_TIME = Duration.ofHours(1);

  private final Timeline timeline;
  private final SimConditions conditions = new SimConditions();
  private final SimNetwork network;
  private final List<SimNode> nodes = new ArrayList<>();
  private final List<SimClient> clients = new ArrayList<>();
  private final List<Address> addresses = new ArrayList<>();
  private UnaryOperator<CellStore> wrapStore = UnaryOperator.identity();

  /** Makes the nodes n1, n2 and so on, and starts none. */
  public World(int size, long seed) {
    timeline = new Timeline(seed);
    network = new SimNetwork(timeline, conditions);
    Configuration members = configurationOf(size);
    members.getMembersList().forEach(member -> add(member.getId(), members));
  }

  /**
   * Makes one more node, which is not a member, and does not start it. Its member list names all
   * nodes.
   */
  public SimNode newNode() {
    add("n" + (nodes.size() + 1), configurationOf(nodes.size() + 1));
    return nodes.get(nodes.size() - 1);
  }

  /** A node that is started by mistake under another's id, at another address. */
  public SimNode duplicateOf(SimNode node, Address address) {
    SimNode duplicate = new SimNode(this, node.id(), configurationOfAllNodes());
    duplicate.moveTo(address);
    return duplicate;
  }

  private void add(String id, Configuration listed) {
    SimNode node = new SimNode(this, id, listed);
    nodes.add(node);
    addresses.add(node.address());
    network.route(node.address(), node);
  }

  public Configuration configurationOfAllNodes() {
    return configurationOf(nodes.size());
  }

  private static Configuration configurationOf(int size) {
    return MemberList.parse(
        IntStream.rangeClosed(1, size)
            .mapToObj(i -> "n" + i + "=n" + i + ":7401")
            .collect(Collectors.joining(",")));
  }

  /** The latest configuration that any node has on its disk. */
  public Configuration configuration() {
    return nodes.stream()
        .map(node -> node.disk().identity.getConfiguration())
        .max(Comparator.comparingLong(Configuration::getEpoch))
        .orElseThrow();
  }

  /** Returns a cluster whose nodes all serve, with no faults. */
  public static World formed(int size, long seed) {
    World world = new World(size, seed);
    world.form();
    return world;
  }

  /** Starts all nodes, and runs until they serve. */
  public void form() {
    nodes.forEach(SimNode::start);
    if (!timeline.runUntil(() -> nodes.stream().allMatch(SimNode::isServing), MAX_RUN_TIME)) {
      throw new AssertionError("the cluster did not form");
    }
  }

  public Timeline timeline() {
    return timeline;
  }

  public SimConditions conditions() {
    return conditions;
  }

  public SimNetwork network() {
    return network;
  }

  public List<SimNode> nodes() {
    return nodes;
  }

  public SimNode node(int index) {
    return nodes.get(index);
  }

  public SimNode node(String id) {
    return nodes.stream().filter(node -> node.id().equals(id)).findAny().orElseThrow();
  }

  public List<SimClient> clients() {
    return clients;
  }

  public List<Address> addresses() {
    return addresses;
  }

  public SimClient newClient() {
    return newClient(addresses);
  }

  public SimClient newClient(List<Address> endpoints) {
    SimClient client =
        new SimClient(
            this,
            new SimProcess(timeline, "c" + (clients.size() + 1)),
            List.copyOf(endpoints),
            conditions.routing);
    clients.add(client);
    return client;
  }

  /** Wraps the store of each node that starts from now on. */
  public void wrapStore(UnaryOperator<CellStore> wrapper) {
    wrapStore = wrapper;
  }

  UnaryOperator<CellStore> wrapStore() {
    return wrapStore;
  }

  /** Runs until the future is complete. */
  public void await(CompletableFuture<?> future) {
    if (!timeline.runUntil(future::isDone, MAX_RUN_TIME)) {
      throw new AssertionError("a call never ended");
    }
  }

  /** Runs until the future is complete, and returns its value. */
  public <T> T get(CompletableFuture<T> future) {
    await(future);
    return future.join();
  }

  /** Runs long enough for all that is under way to arrive, and for streams to reconnect. */
  public void settle() {
    timeline.runFor(Duration.ofSeconds(1));
  }
}
