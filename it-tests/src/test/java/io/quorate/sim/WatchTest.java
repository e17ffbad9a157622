package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.quorate.client.KeyValue;
import io.quorate.client.Versioned;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** What a listener hears while nothing is wrong. */
class WatchTest extends WatchScript {
  @Test
  void beginsWithThePresentStateAndGoesOnWithChanges() {
    kv.put("app/a", bytes("1"));
    kv.put("app/gone", bytes("1"));
    kv.delete("app/gone");
    kv.put("apq", bytes("outside"));
    writer.quorate().counter("app/counter").add(1);
    watching.watchPrefix("app/", heard);
    world.settle();
    assertThat(heard.take()).containsExactly("app/a=1", "current");

    kv.put("app/b", bytes("2"));
    pass(10);
    kv.delete("app/a");
    pass(10);
    kv.put("app/a", bytes("3"));
    kv.put("app", bytes("outside"));
    writer.quorate().counter("app/counter").add(1);
    world.settle();
    assertThat(heard.take()).containsExactly("app/b=2", "app/a=absent", "app/a=3");
    assertThat(heard.view).isEqualTo(truth("app/"));
  }

  @Test
  void watchOfOneKeyHearsOfNoLongerOne() {
    watching.watch("k", heard);
    world.settle();
    kv.put("k2", bytes("other"));
    kv.put("k", bytes("v"));
    world.settle();
    assertThat(heard.take()).containsExactly("current", "k=v");
  }

  @Test
  void changeArrivesWithinTwoRoundTripsOfItsCommit() {
    watchFromNow("");
    for (int i = 0; i < 20; i++) {
      KeyValue from = i % 3 == 0 ? client().quorate().keyValue() : kv;
      from.put("k", bytes("v" + i));
      assertThat(timeOf(this::awaitNews))
          .isLessThanOrEqualTo(Duration.ofNanos(4 * world.weather().maxLatencyNanos));
      assertThat(heard.take()).containsExactly("k=v" + i);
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
    assertThat(heard.take()).containsExactly("k=absent");
  }

  @Test
  void watchOfOneNameOfAnotherTypeFails() {
    writer.quorate().counter("n").add(1);
    watching.watch("n", heard);
    world.settle();
    writer.quorate().counter("n").add(1);
    world.settle();
    assertThat(heard.take())
        .singleElement()
        .asString()
        .contains("WrongTypeException", "has type counter");
  }

  @Test
  void listenerThatThrowsHearsTheNextEvent() {
    Heard throwing =
        new Heard() {
          @Override
          public void onChange(String key, Optional<Versioned> value) {
            super.onChange(key, value);
            throw new StackOverflowError("on purpose");
          }
        };
    kv.put("k", bytes("1"));
    watching.watch("k", throwing);
    world.settle();
    kv.put("k", bytes("2"));
    world.settle();
    assertThat(throwing.take()).containsExactly("k=1", "current", "k=2");
  }

  @Test
  void listenerGetsACopyOfItsOwn() {
    watching.watch("k", (key, value) -> value.orElseThrow().value()[0] = 'x');
    watchFromNow("");
    watching.put("k", bytes("v"));
    world.settle();
    assertThat(heard.take()).containsExactly("k=v");
  }

  @Test
  void closedWatchIsSilentAndItsTwinGoesOn() {
    Heard twin = new Heard();
    watching.watchPrefix("", twin);
    KeyValue.Watch watch = watchFromNow("");
    watch.close();
    watch.close();
    watching.watchPrefix("", heard).close();
    kv.put("k", bytes("v"));
    world.settle();
    assertThat(heard.take()).isEmpty();
    assertThat(twin.take()).containsExactly("current", "k=v");
  }

  @Test
  void closingTheClientEndsItsWatchesAlsoOneThatHasNotBegun() {
    watchFromNow("");
    Heard late = new Heard();
    watcher.quorate().close();
    watching.watch("k", late);
    world.settle();
    assertThat(heard.take()).singleElement().asString().contains("the client was closed");
    assertThat(late.take()).singleElement().asString().contains("the client was closed");
    assertThatIllegalStateException().isThrownBy(() -> watching.watch("k", heard));
  }

  @Test
  void badNamesAreRefusedAtOnce() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> watching.watch("", heard))
        .withMessageContaining("empty");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> watching.watchPrefix("x".repeat(1025), heard))
        .withMessageContaining("too large");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> watching.watchPrefix("\ud83d", heard))
        .withMessageContaining("Unicode");
  }
}
