package io.quorate.bench.workload;

import io.quorate.bench.driver.BoundedWaits;
import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.load.BulkCalls;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.IntFunction;

/** The clients and keys that one system's workloads share. Each is made when first needed. */
final class WorkloadFixture implements AutoCloseable {
  private static final int REWRITTEN_KEYS = 4;
  private static final int REWRITES = 5;
  private static final int LISTED_KEYS = 1000;
  private static final int FEW_ACCOUNTS = 10;

  private final Deployment deployment;
  private final IntFunction<Driver> connect;
  private final int keyCount;
  private final List<Driver> clients = new ArrayList<>();
  private final Map<String, TrackedKeys> keys = new HashMap<>();
  private final Map<Integer, Accounts> accounts = new HashMap<>();
  private int objects;

  /** Makes a fixture that opens each client by giving its ordinal to {@code connect}. */
  WorkloadFixture(Deployment deployment, IntFunction<Driver> connect, int keyCount) {
    this.connect = connect;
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

  /** A client that did not create the keys, and so cannot gain from what a writer remembers. */
  Driver secondClient() {
    return clients(2).get(1);
  }

  List<Driver> clients(int count) {
    int known = clients.size();
    while (clients.size() < count) {
      clients.add(connect.apply(clients.size()));
    }
    clients.stream().skip(known).forEach(client -> awaitAnswer(client, deployment));
    return List.copyOf(clients.subList(0, count));
  }

  /** The keys that any client may write. */
  TrackedKeys sharedKeys() {
    return keys("s", keyCount);
  }

  TrackedKeys oneKey() {
    return keys("h", 1);
  }

  /** A few keys, each of which the first client has just written several times. */
  TrackedKeys rewrittenKeys() {
    TrackedKeys few = keys("r", REWRITTEN_KEYS);
    for (int i = 0; i < REWRITES; i++) {
      BulkCalls.forEach(few.size(), index -> few.put(clients.get(0), index));
    }
    return few;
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

  /** The keys of listings and consistent reads. They are written only once. */
  TrackedKeys listedKeys() {
    return keys("l", LISTED_KEYS);
  }

  /** As many accounts as there are keys, but never fewer than {@link #fewAccounts}. */
  Accounts manyAccounts() {
    return accounts(Math.max(keyCount, FEW_ACCOUNTS));
  }

  Accounts fewAccounts() {
    return accounts(FEW_ACCOUNTS);
  }

  /** Picks the name of a new object, and returns each client's handle on it. */
  <H> List<H> newHandles(int count, BiFunction<Driver, String, H> open) {
    String name = newObject();
    return clients(count).stream().map(client -> open.apply(client, name)).toList();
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

  private Accounts accounts(int count) {
    return accounts.computeIfAbsent(
        count, c -> new Accounts(client(), deployment.keyPrefix() + "a" + c + "-", c));
  }

  private TrackedKeys keys(String set, int count) {
    return keys.computeIfAbsent(
        set, s -> TrackedKeys.create(client(), deployment.keyPrefix() + s, count));
  }
}
