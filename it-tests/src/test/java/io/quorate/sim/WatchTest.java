package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.quorate.client.KeyValue;
import io.quorate.client.Versioned;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** The events that a watch listener gets while nothing fails. */
class WatchTest extends WatchScenario {
  @Test
  void beginsWithThePresentStateAndGoesOnWithChanges() {
    kv.put("app/a", bytes("1"));
    kv.put("app/gone", bytes("1"));
    kv.delete("app/gone");
    kv.put("apq", bytes("outside"));
    writer.quorate().counter("app/counter").add(1);
    watcherKv.watchPrefix("app/", listener);
    world.settle();
    assertThat(listener.takeEvents()).containsExactly("app/a=1", "current");

    kv.put("app/b", bytes("2"));
    runMillis(10);
    kv.delete("app/a");
    runMillis(10);
    kv.put("app/a", bytes("3"));
    kv.put("app", bytes("outside"));
    writer.quorate().counter("app/counter").add(1);
    world.settle();
    assertThat(listener.takeEvents()).containsExactly("app/b=2", "app/a=absent", "app/a=3");
    assertThat(listener.view).isEqualTo(currentEntries("app/"));
  }

  @Test
  void watchOfOneKeyHearsOfNoLongerOne() {
    watcherKv.watch("k", listener);
    world.settle();
    kv.put("k2", bytes("other"));
    kv.put("k", bytes("v"));
    world.settle();
    assertThat(listener.takeEvents()).containsExactly("current", "k=v");
  }

  @Test
  void changeArrivesWithinTwoRoundTripsOfItsCommit() {
    watchFromNow("");
    for (int i = 0; i < 20; i++) {
      KeyValue from = i % 3 == 0 ? client().quorate().keyValue() : kv;
      from.put("k", bytes("v" + i));
      assertThat(timeOf(this::awaitEvent))
          .isLessThanOrEqualTo(Duration.ofNanos(4 * world.conditions().maxLatencyNanos));
      assertThat(listener.takeEvents()).containsExactly("k=v" + i);
    }
  }

  @Test
  void keyThatBecomesACounterIsGoneFromAPrefix() {
    kv.put("k", bytes("v"));
    watchFromNow("");
    watcher.process().pause();
    kv.delete("k");
    writer.quorate().counter("k").add(1);
    watcher.process().resume();
    world.settle();
    assertThat(listener.takeEvents()).containsExactly("k=absent");
  }

  @Test
  void watchOfOneNameOfAnotherTypeFails() {
    writer.quorate().counter("n").add(1);
    watcherKv.watch("n", listener);
    world.settle();
    writer.quorate().counter("n").add(1);
    world.settle();
    assertThat(listener.takeEvents())
        .singleElement()
        .asString()
        .contains("WrongTypeException", "has type counter");
  }

  @Test
  void listenerThatThrowsHearsTheNextEvent() {
    RecordingListener throwing =
        new RecordingListener() {
          @Override
          public void onChange(String key, Optional<Versioned> value) {
            super.onChange(key, value);
            throw new StackOverflowError("on purpose");
          }
        };
    kv.put("k", bytes("1"));
    watcherKv.watch("k", throwing);
    world.settle();
    kv.put("k", bytes("2"));
    world.settle();
    assertThat(throwing.takeEvents()).containsExactly("k=1", "current", "k=2");
  }

  @Test
  void listenerGetsACopyOfItsOwn() {
    watcherKv.watch("k", (key, value) -> value.orElseThrow().value()[0] = 'x');
    watchFromNow("");
    watcherKv.put("k", bytes("v"));
    world.settle();
    assertThat(listener.takeEvents()).containsExactly("k=v");
  }

  @Test
  void closedWatchIsSilentAndAnotherOnTheSamePrefixGoesOn() {
    RecordingListener other = new RecordingListener();
    watcherKv.watchPrefix("", other);
    KeyValue.Watch watch = watchFromNow("");
    watch.close();
    watch.close();
    watcherKv.watchPrefix("", listener).close();
    kv.put("k", bytes("v"));
    world.settle();
    assertThat(listener.takeEvents()).isEmpty();
    assertThat(other.takeEvents()).containsExactly("current", "k=v");
  }

  @Test
  void closingTheClientEndsItsWatchesAlsoOneThatHasNotBegun() {
    watchFromNow("");
    RecordingListener late = new RecordingListener();
    watcher.quorate().close();
    watcherKv.watch("k", late);
    world.settle();
    assertThat(listener.takeEvents()).singleElement().asString().contains("the client was closed");
    assertThat(late.takeEvents()).singleElement().asString().contains("the client was closed");
    assertThatIllegalStateException().isThrownBy(() -> watcherKv.watch("k", listener));
  }

  @Test
  void badNamesAreRefusedAtOnce() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> watcherKv.watch("", listener))
        .withMessageContaining("empty");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> watcherKv.watchPrefix("x".repeat(1025), listener))
        .withMessageContaining("too large");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> watcherKv.watchPrefix("\ud83d", listener))
        .withMessageContaining("Unicode");
  }
}
