package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Routing;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** A watch never stays silent on a stale state. */
class WatchOutageTest extends WatchScenario {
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
    runMillis(30_000);
    assertThat(listener.takeEvents())
        .endsWith("current")
        .containsExactlyInAnyOrder("k0=v998", "k1=v999", "doomed=absent", "current");
    assertThat(listener.view).isEqualTo(currentEntries(""));
  }

  @Test
  void watchIsCutOffWhileNodesAnswerButItsReadsFail() {
    watchFromNow("");
    intercept(
        MessageInterceptor.droppingResponses((from, to, response) -> to.equals(watcher.host())));
    kv.put("k", bytes("v"));
    runMillis(60_000);
    assertThat(listener.takeEvents()).containsExactly("cut off");
    heal();
    runMillis(20_000);
    assertThat(listener.takeEvents()).containsExactly("k=v", "current");
  }

  @Test
  void keyThatWasDeletedAndPurgedDuringTheCutIsReportedGone() {
    kv.put("gone", bytes("v"));
    kv.put("reborn", bytes("old"));
    watchFromNow("");
    long old = listener.view.get("reborn").version();
    cutWatcherFrom(a, b, c);
    breakWatchersStreams();
    kv.delete("gone");
    kv.delete("reborn");
    runMillis(300_000);
    assertThat(isStored("gone") || isStored("reborn")).isFalse();
    SimClient behind = client();
    behind.process().setClockSkew(Duration.ofHours(-5));
    assertThat(behind.quorate().keyValue().put("reborn", bytes("new"))).isGreaterThan(old);

    heal();
    runMillis(30_000);
    assertThat(listener.takeEvents())
        .endsWith("current")
        .containsExactlyInAnyOrder("gone=absent", "reborn=new", "current");
  }

  @Test
  void purgeOfAWatchedTombstoneIsNeitherHinderedNorShown() {
    kv.put("k", bytes("v"));
    watchFromNow("");
    kv.delete("k");
    runMillis(300_000);
    assertThat(isStored("k")).isFalse();
    assertThat(listener.takeEvents()).containsExactly("k=absent");
  }

  @Test
  void cutTooShortToBeNoticedLosesNoChange() {
    watchFromNow("");
    cutWatcherFrom(a, b, c);
    kv.put("k", bytes("v"));
    runMillis(5);
    heal();
    runMillis(60_000);
    assertThat(listener.view).isEqualTo(currentEntries("")).isNotEmpty();
  }

  @Test
  void nodesThatDieAndRestartInTurnCauseNoPause() {
    watchFromNow("");
    for (SimNode node : world.nodes()) {
      node.crash();
      kv.put("k", bytes("without " + node.id()));
      assertThat(timeOf(this::awaitEvent)).isLessThan(Duration.ofMillis(5));
      node.start();
      runMillis(2000);
      assertThat(listener.takeEvents()).containsExactly("k=without " + node.id());
    }
  }

  @Test
  void watchOutlivesTheWholeCluster() {
    kv.put("k", bytes("before"));
    watchFromNow("");
    world.nodes().forEach(SimNode::crash);
    runMillis(600_000);
    assertThat(listener.takeEvents()).containsExactly("cut off");
    a.start();
    c.start();
    runMillis(5000);
    kv.put("k", bytes("after"));
    world.settle();
    assertThat(listener.takeEvents()).containsExactly("current", "k=after");
  }

  @Test
  void watchThatBeginsInAnOutageSaysSoAndWaits() {
    kv.put("k", bytes("v"));
    a.crash();
    b.crash();
    watcherKv.watch("k", listener);
    runMillis(60_000);
    assertThat(listener.takeEvents()).containsExactly("cut off");
    b.start();
    runMillis(5000);
    assertThat(listener.takeEvents()).containsExactly("k=v", "current");
  }

  @Test
  void writeThatReachedOneNodeIsShownOnlyOnceItIsCommitted() {
    SimClient dying = client(Routing.DIRECT);
    dying.quorate().keyValue().put("k", bytes("old"));
    watchFromNow("");
    storeOnlyAt(dying, a);
    var unused = dying.quorate().keyValue().putAsync("k", bytes("new"));
    runMillis(100);
    dying.process().kill();
    runMillis(10_000);
    a.crash();
    assertThat(listener.view.get("k"))
        .isEqualTo(client().quorate().keyValue().get("k").orElseThrow());
  }
}
