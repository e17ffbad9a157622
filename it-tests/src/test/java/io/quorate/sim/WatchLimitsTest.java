package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Codecs;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.watch.WatchFilter;
import io.quorate.client.internal.watch.WatchHandle;
import io.quorate.client.internal.watch.WatchListener;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What watches cost, and what they do at their limits. */
class WatchLimitsTest extends WatchScenario {
  /** Long names fill a replica's buffer of hints with few writes. */
  private static final String LONG = "x".repeat(1000);

  private final List<ReplicaRequest> requests = new ArrayList<>();

  @BeforeEach
  void noteTheWatchersRequests() {
    intercept(
        MessageInterceptor.observingRequests(
            (from, to, request) -> {
              if (from.equals(watcher.host())) {
                requests.add(request);
              }
            }));
  }

  @Test
  void idleWatchSendsNothing() {
    kv.put("app/k", bytes("v"));
    watchFromNow("app/");
    requests.clear();
    putAll(100, i -> "elsewhere/" + i, "v");
    runMillis(120_000);
    assertThat(requests).isEmpty();
    assertThat(listener.takeEvents()).isEmpty();
  }

  @Test
  void closedWatchGetsNoMoreHints() {
    watchFromNow("").close();
    world.settle();
    requests.clear();
    kv.put("k", bytes("v"));
    world.settle();
    assertThat(requests).isEmpty();
  }

  @Test
  void presentStateOfManyPagesComesWholeBeforeItsEnd() {
    a.crash();
    putAll(700, i -> "k" + 2 * i, "v");
    a.start();
    b.crash();
    putAll(700, i -> "k" + (2 * i + 1), "v");
    b.start();
    c.crash();
    watcherKv.watchPrefix("", listener);
    runMillis(3000);
    assertThat(listener.takeEvents()).hasSize(1401).endsWith("current");
    assertThat(listener.view).isEqualTo(currentEntries(""));
  }

  @Test
  void stuckListenerHoldsLittleAndThenCatchesUpPastOverflowingHints() {
    kv.put("k-doomed", bytes("v"));
    PausableListener stuck = new PausableListener("k");
    stuck.open = false;
    putAll(1100, i -> "k" + i, "v");
    world.settle();
    putAll(1100, i -> "k" + i + LONG, "v");
    kv.delete("k-doomed");
    world.settle();
    assertThat(stuck.versions).containsOnlyKeys("k-doomed");

    stuck.reopen();
    assertThat(stuck.versions).isEqualTo(versions("k"));
  }

  @Test
  void stuckListenerCostsTheOtherWatchesOfItsClientNothing() {
    putAll(600, i -> "other/" + i, "v");
    watchFromNow("other/");
    new PausableListener("k").open = false;
    putAll(1100, i -> "k" + i, "v");
    world.settle();
    putAll(1100, i -> "k" + i + LONG, "v");
    world.settle();

    requests.clear();
    kv.put("other/599", bytes("changed"));
    world.settle();
    assertThat(listener.takeEvents()).containsExactly("other/599=changed");
    assertThat(requests.stream().mapToInt(ReplicaRequest::getSubscriptionsCount).sum())
        .as("pages of hints asked for")
        .isEqualTo(3);
  }

  @Test
  void largeValuesAreReadAFewAtATime() {
    PausableListener slow = new PausableListener("k");
    slow.open = false;
    putAll(10, i -> "k" + i, "x".repeat(1 << 20));
    world.settle();
    slow.reopen();
    assertThat(slow.versions).hasSize(10);
    assertThat(requests)
        .allMatch(request -> request.getExchangesCount() + request.getHelp().getCallsCount() <= 4);
  }

  @Test
  void outageEndsOnlyWhenWhatTheLastNodeStillHadToSayIsDelivered() {
    PausableListener slow = new PausableListener("k");
    b.crash();
    cutWatcherFrom(c);
    // A register is read without a helper, so the watcher finds that it has no majority.
    var unused = watcher.quorate().register("any", 0L, Codecs.longs()).readAsync();
    runMillis(10_000);
    slow.open = false;
    putAll(1500, i -> "k" + i, "v");
    b.start();
    runMillis(1000);
    slow.reopen();
    assertThat(slow.atCurrent.size()).isEqualTo(1500);
  }

  @Test
  void outagesDoNotPileUpEventsForAListenerWithoutRoom() {
    PausableListener stuck = new PausableListener("k");
    stuck.open = false;
    for (int i = 0; i < 3; i++) {
      world.nodes().forEach(SimNode::crash);
      runMillis(2000);
      world.nodes().forEach(SimNode::start);
      runMillis(2000);
    }
    assertThat(stuck.outages).isOne();
  }

  @Test
  void listenerLearnsWhatItsNamesTakeAndThatTheyAreFreed() {
    PausableListener pausable = new PausableListener("k");
    putAll(10, i -> "k" + i + LONG, "v");
    world.settle();
    assertThat(pausable.held).isBetween(10_000L, 30_000L);
    currentEntries("k").keySet().forEach(kv::delete);
    world.settle();
    assertThat(pausable.held).isZero();
  }

  @Test
  void clientHasAtMostTenThousandWatches() {
    for (int i = 0; i < 10_000; i++) {
      watcherKv.watch("k" + i, i == 9999 ? listener : (key, value) -> {});
    }
    RecordingListener extra = new RecordingListener();
    watcherKv.watch("k", extra);
    world.settle();
    kv.put("k9999", bytes("v"));
    world.settle();
    assertThat(listener.takeEvents()).containsExactly("current", "k9999=v");
    assertThat(extra.takeEvents()).singleElement().asString().contains("at most 10000 watches");
  }

  private Map<String, Long> versions(String prefix) {
    Map<String, Long> versions = new HashMap<>();
    currentEntries(prefix).forEach((key, found) -> versions.put(key, found.version()));
    return versions;
  }

  /** A listener that accepts events only while the test says so. */
  private final class PausableListener implements WatchListener {
    final Map<String, Long> versions = new HashMap<>();
    private final WatchHandle watch;
    Map<String, Long> atCurrent = Map.of();
    boolean open = true;
    int outages;
    long held;

    PausableListener(String prefix) {
      watch =
          ((QuorateClient) watcher.quorate())
              .context()
              .watches()
              .watch(WatchFilter.prefix(prefix), this);
      world.settle();
    }

    void reopen() {
      open = true;
      watch.resume();
      runMillis(5000);
    }

    @Override
    public void onState(String name, ObjectState state) {
      versions.compute(name, (same, old) -> state.isAbsent() ? null : state.version());
    }

    @Override
    public void onCurrent() {
      atCurrent = Map.copyOf(versions);
    }

    @Override
    public void onCutOff(String why) {
      outages++;
    }

    @Override
    public void onMemoryUsage(long bytes) {
      held = bytes;
    }

    @Override
    public void onFailure(Outcome.Failure<?> failure) {
      throw new AssertionError(failure);
    }

    @Override
    public boolean isReady() {
      return open;
    }
  }
}
