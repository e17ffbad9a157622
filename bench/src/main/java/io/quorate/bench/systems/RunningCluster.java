package io.quorate.bench.systems;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.Nodes;
import io.quorate.bench.driver.Port;
import io.quorate.bench.load.Bulk;
import io.quorate.bench.result.Contender;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.internal.quorum.Address;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;

/** Somebody's Quorate cluster. The benchmark keeps to new names, and deletes its keys again. */
public final class RunningCluster implements Deployment {
  private final QuorateRecipe recipe;
  private final List<Address> endpoints;
  private final String prefix =
      "quorate-bench/" + HexFormat.of().toHexDigits(new SecureRandom().nextLong()) + "/";

  public RunningCluster(Contender way, Site site, List<Address> endpoints) {
    this.recipe = new QuorateRecipe(way, site);
    this.endpoints = endpoints;
  }

  /** Throws the SDK's exception if no majority answers. */
  public static void checkAvailable(List<Address> endpoints) {
    try (Quorate quorate = Quorate.connect(Port.join(endpoints))) {
      // This JVM has only just started, perhaps beside the nodes.
      quorate.withTimeout(Duration.ofSeconds(15)).keyValue().get("quorate-bench/");
    }
  }

  @Override
  public Driver connect(int ordinal) {
    return recipe.connect(endpoints, ordinal);
  }

  @Override
  public Optional<Nodes> nodes() {
    return Optional.empty();
  }

  @Override
  public String prefix() {
    return prefix;
  }

  @Override
  public String version() {
    return "at " + Port.join(endpoints) + ", under " + prefix;
  }

  @Override
  public void close() {
    try (Quorate quorate = Quorate.connect(Port.join(endpoints))) {
      KeyValue store = quorate.keyValue();
      List<String> keys = store.list(prefix).map(KeyValue.Entry::key).toList();
      Bulk.forEach(keys.size(), index -> store.deleteAsync(keys.get(index)));
    }
  }
}
