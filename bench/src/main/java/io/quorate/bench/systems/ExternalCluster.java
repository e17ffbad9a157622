package io.quorate.bench.systems;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.NodeProcesses;
import io.quorate.bench.driver.ProxiedPort;
import io.quorate.bench.load.BulkCalls;
import io.quorate.bench.result.SystemUnderTest;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.internal.wire.Address;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;

/**
 * A Quorate cluster that the benchmark did not start. The benchmark uses only names under a new
 * random prefix, and deletes its keys on closing.
 */
public final class ExternalCluster implements Deployment {
  private final QuorateLauncher launcher;
  private final List<Address> endpoints;
  private final String prefix =
      "quorate-bench/" + HexFormat.of().toHexDigits(new SecureRandom().nextLong()) + "/";

  public ExternalCluster(
      SystemUnderTest system, RunEnvironment environment, List<Address> endpoints) {
    this.launcher = new QuorateLauncher(system, environment);
    this.endpoints = endpoints;
  }

  /** Throws the SDK's exception if no majority answers. */
  public static void checkAvailable(List<Address> endpoints) {
    try (Quorate quorate = Quorate.connect(ProxiedPort.join(endpoints))) {
      // The timeout is long because this JVM has only just started, and may share its cores with
      // the nodes.
      quorate.withTimeout(Duration.ofSeconds(15)).keyValue().get("quorate-bench/");
    }
  }

  @Override
  public Driver connect(int ordinal) {
    return launcher.connect(endpoints, ordinal);
  }

  @Override
  public Optional<NodeProcesses> nodes() {
    return Optional.empty();
  }

  @Override
  public String keyPrefix() {
    return prefix;
  }

  @Override
  public String version() {
    return "at " + ProxiedPort.join(endpoints) + ", under " + prefix;
  }

  @Override
  public void close() {
    try (Quorate quorate = Quorate.connect(ProxiedPort.join(endpoints))) {
      KeyValue store = quorate.keyValue();
      List<String> keys = store.list(prefix).map(KeyValue.Entry::key).toList();
      BulkCalls.forEach(keys.size(), index -> store.deleteAsync(keys.get(index)));
    }
  }
}
