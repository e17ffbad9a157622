package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.UnavailableException;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.sim.world.SimNode;
import io.quorate.sim.world.Timeline;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** How new nodes form their first cluster, also when they crash or lose their disks meanwhile. */
class BootstrapTest {
  @Test
  void noNodeServesUntilAllHaveStarted() {
    World world = new World(3, 1);
    world.node(0).start();
    world.node(1).start();
    assertThatThrownBy(() -> world.newClient().quorate().counter("n").add(1))
        .isInstanceOf(UnavailableException.class)
        .hasMessageContaining("waiting for the other members");

    world.node(2).start();
    assertThat(world.clients().get(0).quorate().counter("n").add(1)).isEqualTo(1);
  }

  @Test
  void crashesAtAnyPointStillFormOneCluster() {
    for (long seed = 0; seed < 300; seed++) {
      World world = startWithFaults(seed, SimNode::crash);
      world.form();
      assertThat(world.nodes())
          .as("seed %d", seed)
          .map(node -> node.info().getConfiguration())
          .containsOnly(world.node(0).info().getConfiguration());
    }
  }

  @Test
  void disksLostWhileFormingNeverGiveTwoClustersOrAnUnlistedVoter() {
    int formed = 0;
    for (long seed = 0; seed < 300; seed++) {
      World world = startWithFaults(seed, SimNode::replaceDisk);
      world.settle();
      List<NodeInfo> serving =
          world.nodes().stream().filter(SimNode::isServing).map(SimNode::info).toList();
      for (NodeInfo node : serving) {
        assertThat(node.getConfiguration())
            .as("seed %d", seed)
            .isEqualTo(serving.get(0).getConfiguration());
        assertThat(node.getConfiguration().getMembersList())
            .anyMatch(member -> member.getIncarnation() == node.getIncarnation());
      }
      formed += serving.isEmpty() ? 0 : 1;
    }
    assertThat(formed).isGreaterThan(100);
  }

  @Test
  void directoryOfAnotherClusterAtTheSameAddressesIsNoticed() {
    World world = World.formed(3, 1);
    world.node(0).takeIdentityOf(World.formed(3, 2).node(0));
    world.node(0).start();
    world.settle();

    assertThat(world.node(0).warnings()).anyMatch(text -> text.contains("another cluster"));
    assertThat(world.node(1).warnings()).isEmpty();
    assertThat(world.newClient().quorate().counter("n").add(1)).isEqualTo(1);
    assertThat(world.node(0).disk().syncs()).isZero();
  }

  private static World startWithFaults(long seed, Consumer<SimNode> fault) {
    World world = new World(3, seed);
    world.conditions().maxLatencyNanos *= 10;
    world.nodes().forEach(SimNode::start);
    Timeline timeline = world.timeline();
    for (int i = 0; i < 2; i++) {
      timeline.runFor(Duration.ofNanos(timeline.logUniform(100_000, 30_000_000)));
      SimNode victim = timeline.oneOf(world.nodes());
      fault.accept(victim);
      victim.start();
    }
    return world;
  }
}
