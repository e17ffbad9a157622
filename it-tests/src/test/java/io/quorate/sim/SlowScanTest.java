package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.KeyValue;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Every scan runs into many deleted keys, and ends one to two seconds later. */
class SlowScanTest extends Scenario {
  private static final int KEYS = 600;

  private final ClusterDriver cluster = new ClusterDriver(world);
  private final KeyValue keys = client().quorate().withTimeout(Duration.ofMinutes(1)).keyValue();

  @BeforeEach
  void slowScansDown() {
    cluster.fill(keys, KEYS);
    world.conditions().slowScans = 1;
    world.conditions().minScanNanos = Duration.ofSeconds(1).toNanos();
    world.conditions().maxScanNanos = Duration.ofSeconds(2).toNanos();
  }

  @Test
  void listingScansOnceAndHoldsUpNoOtherCall() {
    var listing = keys.listAsync("key/", "", 1000);
    runMillis(50);
    assertThat(listing).isNotDone();
    while (!listing.isDone()) {
      assertThat(timeOf(() -> keys.get("key/1"))).isLessThan(Duration.ofMillis(5));
      runMillis(50);
    }

    assertThat(world.get(listing).entries()).hasSize(KEYS);
    world.nodes().forEach(node -> assertThat(node.disk().prefixScans()).isOne());
  }

  @Test
  void watchSeesEveryKeyAndWhatChangesDuringItsScan() {
    Map<String, String> seen = new HashMap<>();
    keys.watchPrefix("key/", (key, value) -> seen.put(key, text(value)));
    runMillis(10);
    keys.put("key/1", bytes("changed"));
    keys.put("key/new", bytes("new"));
    runMillis(10_000);

    assertThat(seen)
        .hasSize(KEYS + 1)
        .containsEntry("key/1", "changed")
        .containsEntry("key/new", "new");
  }

  @Test
  void newMemberCopiesEverything() {
    var spare = cluster.startSpare();
    cluster.changeMembers(ClusterDriver.adding(spare));

    assertThat(ClusterDriver.proposalsOn(spare, "key/")).isEqualTo(KEYS);
  }
}
