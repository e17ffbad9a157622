package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.KeyValue;
import io.quorate.client.internal.ClusterMembers;
import io.quorate.client.internal.members.Amendment;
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

/** A formed cluster, and what its operator and its users do to it. */
final class Stage {
  final World world;

  Stage(World world) {
    this.world = world;
  }

  SimNode spare() {
    SimNode node = world.newNode();
    node.start();
    return node;
  }

  static Amendment adding(SimNode... nodes) {
    return new Amendment(
        Set.of(), Stream.of(nodes).collect(Collectors.toMap(SimNode::id, SimNode::address)));
  }

  static Amendment removing(String... ids) {
    return new Amendment(Set.of(ids), Map.of());
  }

  CompletableFuture<Configuration> decide(Amendment amendment) {
    return new ClusterMembers(world.newClient().client()).decide(amendment);
  }

  /** Returns when the operator's command would. */
  void change(Amendment amendment) {
    ClusterMembers members =
        new ClusterMembers(world.newClient().client().withTimeout(Duration.ofMinutes(5)));
    world.get(members.decide(amendment).thenCompose(members::await));
  }

  List<String> members() {
    assertThat(world.configuration().getNextList()).as("the members still to come").isEmpty();
    return world.configuration().getMembersList().stream().map(Member::getId).toList();
  }

  void until(String what, BooleanSupplier condition) {
    assertThat(world.timeline().runUntil(condition, Duration.ofMinutes(10))).as(what).isTrue();
  }

  /** Makes the calls, a few hundred at a time. */
  void each(int count, IntFunction<CompletableFuture<?>> call) {
    for (int first = 0; first < count; first += 500) {
      world.get(
          CompletableFuture.allOf(
              IntStream.range(first, Math.min(count, first + 500))
                  .mapToObj(call)
                  .toArray(CompletableFuture<?>[]::new)));
    }
  }

  void fill(KeyValue keys, int count) {
    each(count, i -> keys.putAsync("key/" + i, Script.bytes("value " + i)));
  }

  void checkFilled(KeyValue keys, int count) {
    each(
        count,
        i ->
            keys.getAsync("key/" + i)
                .thenAccept(found -> assertThat(Script.text(found)).isEqualTo("value " + i)));
  }

  static long proposalsOn(SimNode node, String prefix) {
    return node.disk().keys().stream()
        .filter(key -> key.kind() == CellKind.PROPOSAL && key.name().startsWith(prefix))
        .count();
  }
}
