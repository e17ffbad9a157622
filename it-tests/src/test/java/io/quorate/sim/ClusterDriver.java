package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.KeyValue;
import io.quorate.client.internal.admin.MembershipAdmin;
import io.quorate.client.internal.admin.MembershipChange;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.sim.world.SimNode;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Helpers that change the members of a simulated cluster and fill it with keys. */
final class ClusterDriver {
  final World world;

  ClusterDriver(World world) {
    this.world = world;
  }

  SimNode startSpare() {
    SimNode node = world.newNode();
    node.start();
    return node;
  }

  static MembershipChange adding(SimNode... nodes) {
    return new MembershipChange(
        Set.of(), Stream.of(nodes).collect(Collectors.toMap(SimNode::id, SimNode::address)));
  }

  static MembershipChange removing(String... ids) {
    return new MembershipChange(Set.of(ids), Map.of());
  }

  CompletableFuture<Configuration> proposeChange(MembershipChange change) {
    return world.newClient().client().membership().decide(change);
  }

  /** Returns once the change has ended, as the operator's command does. */
  void changeMembers(MembershipChange change) {
    MembershipAdmin members =
        world.newClient().client().withTimeout(Duration.ofMinutes(5)).membership();
    world.get(members.decide(change).thenCompose(members::await));
  }

  List<String> members() {
    assertThat(world.configuration().getNextList()).as("the members still to come").isEmpty();
    return world.configuration().getMembersList().stream().map(Member::getId).toList();
  }

  void runUntil(String what, BooleanSupplier condition) {
    assertThat(world.timeline().runUntil(condition, Duration.ofMinutes(10))).as(what).isTrue();
  }

  /** Makes the calls, a few hundred at a time. */
  void callInBatches(int count, IntFunction<CompletableFuture<?>> call) {
    for (int first = 0; first < count; first += 500) {
      world.get(
          CompletableFuture.allOf(
              IntStream.range(first, Math.min(count, first + 500))
                  .mapToObj(call)
                  .toArray(CompletableFuture<?>[]::new)));
    }
  }

  void fill(KeyValue keys, int count) {
    callInBatches(count, i -> keys.putAsync("key/" + i, Scenario.bytes("value " + i)));
  }

  void checkFilled(KeyValue keys, int count) {
    callInBatches(
        count,
        i ->
            keys.getAsync("key/" + i)
                .thenAccept(found -> assertThat(Scenario.text(found)).isEqualTo("value " + i)));
  }

  static long proposalsOn(SimNode node, String prefix) {
    return node.disk().keys().stream()
        .filter(key -> key.kind() == CellKind.PROPOSAL && key.name().startsWith(prefix))
        .count();
  }
}
