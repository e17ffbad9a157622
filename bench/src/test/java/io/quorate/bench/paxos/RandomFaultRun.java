package io.quorate.bench.paxos;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * One seeded simulation: clients make calls while random faults are injected, and then everything
 * is repaired.
 */
final class RandomFaultRun {
  private static final int CLIENTS = 4;
  private static final int CALLS_PER_CLIENT = 2;
  private static final int FAULTS = 14;

  final SimCluster cluster;
  final RecordingWorkload workload = new RecordingWorkload();
  private final SimScheduler scheduler;
  private final List<SimClient> clients;
  private final List<CompletableFuture<?>> calls = new ArrayList<>();
  private boolean stopped;

  RandomFaultRun(long seed, Set<PlantedBug> bugs) {
    cluster = new SimCluster(seed, seed % 4 == 3 ? 5 : 3, SimCluster.TINY, bugs);
    scheduler = cluster.scheduler;
    clients = IntStream.range(0, CLIENTS).mapToObj(n -> new SimClient(cluster, n)).toList();
  }

  /** Returns whether every call was answered after the repair, with any one member down. */
  boolean run() {
    for (int i = 0; i < CLIENTS * CALLS_PER_CLIENT; i++) {
      keepCalling(clients.get(i % CLIENTS));
    }
    for (int i = 0; i < FAULTS; i++) {
      scheduler.runMillis(scheduler.random.nextLong(900));
      injectFault();
    }
    repair();
    stopped = true;
    scheduler.runMillis(3000);
    boolean live = true;
    for (SimCluster.Host host : cluster.hosts) {
      host.crash(true);
      scheduler.runMillis(1000);
      var last = new ArrayList<>(workload.readAll(clients.get(0)));
      last.add(workload.callAtRandom(clients.get(0), scheduler.random));
      scheduler.runMillis(2000);
      live &= last.stream().allMatch(call -> call.getNow(false));
      host.start();
    }
    calls.forEach(call -> assertThat(call).isCompleted());
    return live;
  }

  private void keepCalling(SimClient client) {
    if (!stopped) {
      long pause =
          MILLISECONDS.toNanos(scheduler.random.nextLong(scheduler.chance(0.05) ? 900 : 40));
      calls.add(
          workload
              .callAtRandom(client, scheduler.random)
              .thenRun(() -> scheduler.after(pause, () -> keepCalling(client))));
    }
  }

  private void injectFault() {
    if (scheduler.chance(0.6)) {
      repair();
    }
    SimClient client = clients.get(scheduler.random.nextInt(CLIENTS));
    int anyone = scheduler.random.nextInt(cluster.hosts.size());
    SimCluster.Host victim =
        cluster.hosts.get(scheduler.chance(0.7) ? client.leader().orElse(anyone) : anyone);
    switch (scheduler.random.nextInt(8)) {
      case 0 -> victim.crash(scheduler.chance(0.5));
      case 1 -> restart(List.of(victim));
      case 2 -> restart(cluster.hosts);
      case 3 -> victim.process.freezeMillis(scheduler.random.nextLong(1200));
      case 4 -> isolate(Set.of(victim.index, client.host));
      case 5 -> cutAtRandom();
      case 6 -> cluster.loss = scheduler.random.nextDouble(0.3);
      default -> clients.forEach(SimClient::breakStreams);
    }
  }

  private void restart(List<SimCluster.Host> hosts) {
    hosts.forEach(host -> host.crash(true));
    hosts.forEach(SimCluster.Host::start);
  }

  private void isolate(Set<Integer> side) {
    cutWhere(link -> side.contains(link.get(0)) != side.contains(link.get(1)));
  }

  private void cutAtRandom() {
    cutWhere(link -> scheduler.chance(0.25));
  }

  private void cutWhere(Predicate<List<Integer>> condition) {
    int hosts = cluster.hosts.size() + CLIENTS;
    for (int from = 0; from < hosts; from++) {
      for (int to = 0; to < hosts; to++) {
        if (condition.test(List.of(from, to))) {
          cluster.cut(from, to);
        }
      }
    }
  }

  private void repair() {
    cluster.heal();
    cluster.hosts.forEach(SimCluster.Host::start);
  }
}
