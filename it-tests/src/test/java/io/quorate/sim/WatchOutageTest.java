package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import io.quorate.sim.world.Tap;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** A watch never stays silent on a stale state. */
class WatchOutageTest extends WatchScript {
  @Test
  void watcherCutOffDuringAThousandWritesAndADeleteEndsOnTheTrueState() {
    kv.put("doomed", bytes("v"));
    kv.put("untouched", bytes("v"));
    watchFromNow("");
    cutWatcherFrom(a, b, c);
    for (int i = 0; i < 1000; i++) {
      kv.put("k" + i % 2, bytes("v" + i));
    }
    kv.delete("doomed");
    breakWatchersStreams();

    heal();
    pass(30_000);
    assertThat(heard.take())
        .endsWith("current")
        .containsExactlyInAnyOrder("k0=v998", "k1=v999", "doomed=absent", "current");
    assertThat(heard.view).isEqualTo(truth(""));
  }

  @Test
  void watchIsCutOffWhileNodesAnswerButItsReadsFail() {
    watchFromNow("");
    tap(Tap.losingResponses((from, to, response) -> to.equals(watcher.host())));
    kv.put("k", bytes("v"));
    pass(60_000);
    assertThat(heard.take()).containsExactly("cut off");
    heal();
    pass(20_000);
    assertThat(heard.take()).containsExactly("k=v", "current");
  }

  @Test
  void keyThatWasDeletedAndForgottenDuringTheCutIsReportedGone() {
    kv.put("gone", bytes("v"));
    kv.put("reborn", bytes("old"));
    watchFromNow("");
    long old = heard.view.get("reborn").version();
    cutWatcherFrom(a, b, c);
    breakWatchersStreams();
    kv.delete("gone");
    kv.delete("reborn");
    pass(300_000);
    assertThat(isStored("gone") || isStored("reborn")).isFalse();
    SimClient behind = client();
    behind.process().skew(Duration.ofHours(-5));
    assertThat(behind.quorate().keyValue().put("reborn", bytes("new"))).isGreaterThan(old);

    heal();
    pass(30_000);
    assertThat(heard.take())
        .endsWith("current")
        .containsExactlyInAnyOrder("gone=absent", "reborn=new", "current");
  }

  @Test
  void forgettingAWatchedTombstoneIsNeitherHinderedNorShown() {
    kv.put("k", bytes("v"));
    watchFromNow("");
    kv.delete("k");
    pass(300_000);
    assertThat(isStored("k")).isFalse();
    assertThat(heard.take()).containsExactly("k=absent");
  }

  @Test
  void cutTooShortToBeNoticedLosesNoChange() {
    watchFromNow("");
    cutWatcherFrom(a, b, c);
    kv.put("k", bytes("v"));
    pass(5);
    heal();
    pass(60_000);
    assertThat(heard.view).isEqualTo(truth("")).isNotEmpty();
  }

  @Test
  void nodesThatDieAndRestartInTurnCauseNoPause() {
    watchFromNow("");
    for (SimNode node : world.nodes()) {
      node.crash();
      kv.put("k", bytes("without " + node.id()));
      assertThat(timeOf(this::awaitNews)).isLessThan(Duration.ofMillis(5));
      node.start();
      pass(2000);
      assertThat(heard.take()).containsExactly("k=without " + node.id());
    }
  }

  @Test
  void watchOutlivesTheWholeCluster() {
    kv.put("k", bytes("before"));
    watchFromNow("");
    world.nodes().forEach(SimNode::crash);
    pass(600_000);
    assertThat(heard.take()).containsExactly("cut off");
    a.start();
    c.start();
    pass(5000);
    kv.put("k", bytes("after"));
    world.settle();
    assertThat(heard.take()).containsExactly("current", "k=after");
  }

  @Test
  void watchThatBeginsInAnOutageSaysSoAndWaits() {
    kv.put("k", bytes("v"));
    a.crash();
    b.crash();
    watching.watch("k", heard);
    pass(60_000);
    assertThat(heard.take()).containsExactly("cut off");
    b.start();
    pass(5000);
    assertThat(heard.take()).containsExactly("k=v", "current");
  }

  @Test
  void writeThatReachedOneNodeIsShownOnlyOnceItIsCommitted() {
    kv.put("k", bytes("old"));
    watchFromNow("");
    storeOnlyAt(writer, a);
    var unused = kv.putAsync("k", bytes("new"));
    pass(100);
    writer.process().kill();
    pass(10_000);
    a.crash();
    assertThat(heard.view.get("k")).isEqualTo(client().quorate().keyValue().get("k").orElseThrow());
  }
}
