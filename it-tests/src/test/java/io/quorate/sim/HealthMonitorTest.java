package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.server.internal.health.HealthMeters;
import io.quorate.server.internal.health.HealthMonitor;
import io.quorate.server.internal.health.HealthProbes;
import io.quorate.server.internal.health.HealthSnapshot;
import io.quorate.sim.world.SimMonitoring;
import io.quorate.sim.world.SimNode;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a node's probes, gauges and log say as the cluster around it changes. */
class HealthMonitorTest extends Scenario {
  private final ClusterDriver cluster = new ClusterDriver(world);

  @Test
  void absenceIsToldOnceAndSoIsTheReturn() {
    MonitoredNode monitored = new MonitoredNode(a);
    c.crash();
    runMillis(600_000);
    assertThat(monitored.reports).containsExactly("missing " + c.id());
    c.start();
    runMillis(600_000);
    assertThat(monitored.reports).containsExactly("missing " + c.id(), "back " + c.id());
  }

  @Test
  void restartsAndRemovalsAreNotTold() {
    MonitoredNode monitored = new MonitoredNode(a);
    for (int restart = 0; restart < 5; restart++) {
      c.crash();
      runMillis(20_000);
      c.start();
      runMillis(5_000);
    }
    cluster.changeMembers(ClusterDriver.removing(c.id()));
    c.crash();
    runMillis(600_000);
    assertThat(monitored.reports).isEmpty();
  }

  @Test
  void nodeIsReadyOnlyWithAMajorityAndStaysLiveWithout() {
    MonitoredNode monitored = new MonitoredNode(a);
    c.crash();
    runMillis(10_000);
    assertThat(monitored.health.whyNotReady()).isEmpty();
    b.crash();
    runMillis(10_000);
    assertThat(monitored.health.whyNotReady().orElseThrow()).contains("majority");
    assertThat(monitored.health.whyNotLive()).isEmpty();
    c.start();
    runMillis(10_000);
    assertThat(monitored.health.whyNotReady()).isEmpty();
  }

  @Test
  void emptiedNodeIsNotReadyUntilItVotesAgain() {
    cluster.fill(client().quorate().keyValue(), 500);
    c.replaceDisk();
    c.start();
    MonitoredNode monitored = new MonitoredNode(c);
    assertThat(monitored.gauge("quorate.node.ready")).isZero();
    cluster.runUntil("it is ready", () -> monitored.health.whyNotReady().isEmpty());
    assertThat(c.isServing()).isTrue();
    assertThat(ClusterDriver.proposalsOn(c, "key/")).isEqualTo(500);
    assertThat(monitored.registry.get("quorate.repair.fetched.cells").functionCounter().count())
        .isEqualTo((double) c.lag().getFetched())
        .isGreaterThanOrEqualTo(500);
  }

  @Test
  void spareIsLiveAndReadyOnlyWhileItIsAMember() {
    SimNode spare = cluster.startSpare();
    MonitoredNode monitored = new MonitoredNode(spare);
    runMillis(60_000);
    assertThat(monitored.health.whyNotLive()).isEmpty();
    assertThat(monitored.health.whyNotReady().orElseThrow()).contains("waits to be added");
    assertThat(monitored.gauge("quorate.node.standing", "standing", "stranger")).isOne();
    cluster.changeMembers(ClusterDriver.adding(spare));
    runMillis(2000);
    assertThat(monitored.gauge("quorate.node.ready")).isOne();
    assertThat(monitored.gauge("quorate.cluster.epoch"))
        .isEqualTo((double) world.configuration().getEpoch());
    cluster.changeMembers(ClusterDriver.removing(spare.id()));
    runMillis(2000);
    assertThat(monitored.health.whyNotReady().orElseThrow()).contains("no member any more");
    assertThat(monitored.reports).isEmpty();
  }

  @Test
  void changeThatCannotEndShows() {
    MonitoredNode monitored = new MonitoredNode(a);
    SimNode spare = cluster.startSpare();
    runMillis(2000);
    assertThat(monitored.gauge("quorate.cluster.changing")).isZero();
    world.get(cluster.proposeChange(ClusterDriver.adding(spare)));
    spare.crash();
    runMillis(5000);
    assertThat(monitored.gauge("quorate.cluster.changing")).isOne();
  }

  private final class MonitoredNode implements HealthMonitor.Listener {
    final HealthProbes health;
    final MeterRegistry registry = new SimpleMeterRegistry();
    final List<String> reports = new ArrayList<>();

    MonitoredNode(SimNode node) {
      health = new HealthProbes(node.process()::nanoTime);
      new HealthMeters(health).bindTo(registry);
      SimMonitoring.startHealthMonitor(world, node, this);
    }

    double gauge(String name, String... tags) {
      return registry.get(name).tags(tags).gauge().value();
    }

    @Override
    public void onSnapshot(HealthSnapshot snapshot) {
      health.update(snapshot);
    }

    @Override
    public void onMissing(Member member) {
      reports.add("missing " + member.getId());
    }

    @Override
    public void onBack(Member member) {
      reports.add("back " + member.getId());
    }
  }
}
