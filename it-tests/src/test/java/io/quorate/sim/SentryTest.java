package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.server.internal.health.Health;
import io.quorate.server.internal.health.HealthMeters;
import io.quorate.server.internal.health.Sentry;
import io.quorate.server.internal.health.Vitals;
import io.quorate.sim.world.Observed;
import io.quorate.sim.world.SimNode;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a node's probes, gauges and log say as the cluster around it changes. */
class SentryTest extends Script {
  private final Stage stage = new Stage(world);

  @Test
  void absenceIsToldOnceAndSoIsTheReturn() {
    Post post = new Post(a);
    c.crash();
    pass(600_000);
    assertThat(post.told).containsExactly("missing " + c.id());
    c.start();
    pass(600_000);
    assertThat(post.told).containsExactly("missing " + c.id(), "back " + c.id());
  }

  @Test
  void restartsAndRemovalsAreNotTold() {
    Post post = new Post(a);
    for (int restart = 0; restart < 5; restart++) {
      c.crash();
      pass(20_000);
      c.start();
      pass(5_000);
    }
    stage.change(Stage.removing(c.id()));
    c.crash();
    pass(600_000);
    assertThat(post.told).isEmpty();
  }

  @Test
  void nodeIsReadyOnlyWithAMajorityAndStaysLiveWithout() {
    Post post = new Post(a);
    c.crash();
    pass(10_000);
    assertThat(post.health.whyNotReady()).isEmpty();
    b.crash();
    pass(10_000);
    assertThat(post.health.whyNotReady().orElseThrow()).contains("majority");
    assertThat(post.health.whyNotLive()).isEmpty();
    c.start();
    pass(10_000);
    assertThat(post.health.whyNotReady()).isEmpty();
  }

  @Test
  void emptiedNodeIsNotReadyUntilItVotesAgain() {
    stage.fill(client().quorate().keyValue(), 500);
    c.replaceDisk();
    c.start();
    Post post = new Post(c);
    assertThat(post.gauge("quorate.node.ready")).isZero();
    stage.until("it is ready", () -> post.health.whyNotReady().isEmpty());
    assertThat(c.isServing()).isTrue();
    assertThat(Stage.proposalsOn(c, "key/")).isEqualTo(500);
    assertThat(post.registry.get("quorate.repair.fetched.cells").functionCounter().count())
        .isEqualTo((double) c.lag().getFetched())
        .isGreaterThanOrEqualTo(500);
  }

  @Test
  void spareIsLiveAndReadyOnlyWhileItIsAMember() {
    SimNode spare = stage.spare();
    Post post = new Post(spare);
    pass(60_000);
    assertThat(post.health.whyNotLive()).isEmpty();
    assertThat(post.health.whyNotReady().orElseThrow()).contains("waits to be added");
    assertThat(post.gauge("quorate.node.standing", "standing", "stranger")).isOne();
    stage.change(Stage.adding(spare));
    pass(2000);
    assertThat(post.gauge("quorate.node.ready")).isOne();
    assertThat(post.gauge("quorate.cluster.epoch"))
        .isEqualTo((double) world.configuration().getEpoch());
    stage.change(Stage.removing(spare.id()));
    pass(2000);
    assertThat(post.health.whyNotReady().orElseThrow()).contains("no member any more");
    assertThat(post.told).isEmpty();
  }

  @Test
  void changeThatCannotEndShows() {
    Post post = new Post(a);
    SimNode spare = stage.spare();
    pass(2000);
    assertThat(post.gauge("quorate.cluster.changing")).isZero();
    world.get(stage.decide(Stage.adding(spare)));
    spare.crash();
    pass(5000);
    assertThat(post.gauge("quorate.cluster.changing")).isOne();
  }

  private final class Post implements Sentry.Listener {
    final Health health;
    final MeterRegistry registry = new SimpleMeterRegistry();
    final List<String> told = new ArrayList<>();

    Post(SimNode node) {
      health = new Health(node.process()::nanoTime);
      new HealthMeters(health).bindTo(registry);
      Observed.post(world, node, this);
    }

    double gauge(String name, String... tags) {
      return registry.get(name).tags(tags).gauge().value();
    }

    @Override
    public void onVitals(Vitals vitals) {
      health.update(vitals);
    }

    @Override
    public void onMissing(Member member) {
      told.add("missing " + member.getId());
    }

    @Override
    public void onBack(Member member) {
      told.add("back " + member.getId());
    }
  }
}
