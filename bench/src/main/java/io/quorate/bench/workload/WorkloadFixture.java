package io.quorate.bench.workload;

import io.quorate.bench.driver.BoundedWaits;
import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.Mutex;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The clients and keys that one system's workloads share. Each is made when first needed. */
final class WorkloadFixture implements AutoCloseable {
  private final Deployment deployment;
  private final int keyCount;
  private final List<Driver> clients = new ArrayList<>();
  private final Map<String, TrackedKeys> keys = new HashMap<>();
  private int objects;

  WorkloadFixture(Deployment deployment, int keyCount) {
    this.deployment = deployment;
    this.keyCount = keyCount;
  }

  /** Waits for a client's first answer, so that connecting is never part of a measurement. */
  static void awaitAnswer(Driver client, Deployment deployment) {
    BoundedWaits.retry(() -> client.get(deployment.keyPrefix() + "absent"));
  }

  Driver client() {
    return clients(1).get(0);
  }

  List<Driver> clients(int count) {
    int known = clients.size();
    while (clients.size() < count) {
      clients.add(deployment.connect(clients.size()));
    }
    clients.stream().skip(known).forEach(client -> awaitAnswer(client, deployment));
    return List.copyOf(clients.subList(0, count));
  }

  /** The keys of the warm workloads. Only the first client ever writes them. */
  TrackedKeys warmKeys() {
    return keys("w", keyCount);
  }

  TrackedKeys coldKeys() {
    return keys("c", keyCount);
  }

  /** Like the warm keys, and ten times as many. */
  TrackedKeys manyKeys() {
    return keys("x", WorkloadSizes.SCALE * keyCount);
  }

  /** Makes a new lock, and returns each contender's handle on it. */
  List<Mutex> newLock(int contenders) {
    String name = newObject();
    return clients(contenders).stream().map(client -> client.mutex(name)).toList();
  }

  String newObject() {
    return deployment.keyPrefix() + "object" + objects++;
  }

  /** Some clients take a tenth of a second to close, so all close at once. */
  @Override
  public void close() {
    clients.stream()
        .map(client -> CompletableFuture.runAsync(client::close, task -> new Thread(task).start()))
        .toList()
        .forEach(BoundedWaits::join);
  }

  private TrackedKeys keys(String set, int count) {
    return keys.computeIfAbsent(
        set, s -> TrackedKeys.create(client(), deployment.keyPrefix() + s, count));
  }
}
