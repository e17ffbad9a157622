package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.KeyValue;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Every scan runs into many deleted keys, and ends one to two seconds later. */
class SlowScanTest extends Script {
  private static final int KEYS = 600;

  private final Stage stage = new Stage(world);
  private final KeyValue keys = client().quorate().withTimeout(Duration.ofMinutes(1)).keyValue();

  @BeforeEach
  void slowScansDown() {
    stage.fill(keys, KEYS);
    world.weather().slowScans = 1;
    world.weather().minScanNanos = Duration.ofSeconds(1).toNanos();
    world.weather().maxScanNanos = Duration.ofSeconds(2).toNanos();
  }

  @Test
  void listingScansOnceAndHoldsUpNoOtherCall() {
    var listing = keys.listAsync("key/", "", 1000);
    pass(50);
    assertThat(listing).isNotDone();
    while (!listing.isDone()) {
      assertThat(timeOf(() -> keys.get("key/1"))).isLessThan(Duration.ofMillis(5));
      pass(50);
    }

    assertThat(world.get(listing).entries()).hasSize(KEYS);
    world.nodes().forEach(node -> assertThat(node.disk().prefixScans()).isOne());
  }

  @Test
  void watchSeesEveryKeyAndWhatChangesDuringItsScan() {
    Map<String, String> seen = new HashMap<>();
    keys.watchPrefix("key/", (key, value) -> seen.put(key, text(value)));
    pass(10);
    keys.put("key/1", bytes("changed"));
    keys.put("key/new", bytes("new"));
    pass(10_000);

    assertThat(seen)
        .hasSize(KEYS + 1)
        .containsEntry("key/1", "changed")
        .containsEntry("key/new", "new");
  }

  @Test
  void newMemberCopiesEverything() {
    var spare = stage.spare();
    stage.change(Stage.adding(spare));

    assertThat(Stage.proposalsOn(spare, "key/")).isEqualTo(KEYS);
  }
}
