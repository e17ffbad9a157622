package io.quorate.sim.run;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.Quorate;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import io.quorate.sim.world.Timeline;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * The clients of one run. Each connects, makes some random calls and closes, and a new one takes
 * its place. Some calls are made through the nodes' own clients, as a gateway's are.
 */
final class ClientPool {
  private static final long MILLI = MILLISECONDS.toNanos(1);

  private final World world;
  private final Timeline timeline;
  private final List<Workload> workloads;
  private final boolean shortDeadlines;
  private final Consumer<SimClient> place;
  private final double gatewayShare;
  private final int size;
  private final long maxThinkNanos;
  private final List<SimClient> clients = new ArrayList<>();
  private final List<Throwable> failures = new ArrayList<>();
  private int callsLeft;

  ClientPool(
      World world,
      List<Workload> workloads,
      int calls,
      boolean shortDeadlines,
      Consumer<SimClient> place) {
    this.place = place;
    this.gatewayShare = world.timeline().oneOf(List.of(0.0, 0.0, 0.3));
    this.world = world;
    this.timeline = world.timeline();
    this.workloads = workloads;
    this.callsLeft = calls;
    this.shortDeadlines = shortDeadlines;
    this.size = 2 + timeline.random().nextInt(4);
    this.maxThinkNanos = timeline.logUniform(MILLI, 100 * MILLI);
  }

  /** Keeps the pool at its size, for as long as calls are left. */
  void start() {
    clients.removeIf(client -> !client.process().isAlive());
    if (callsLeft > 0) {
      while (clients.size() < size) {
        addClient();
      }
      timeline.schedule(20 * MILLI, this::start);
    }
  }

  boolean hasMadeAllCalls() {
    return callsLeft == 0;
  }

  void stop() {
    callsLeft = 0;
  }

  /** The clients that are able to make a call now. */
  List<SimClient> active() {
    return clients.stream()
        .filter(client -> client.process().isAlive() && !client.process().isPaused())
        .toList();
  }

  List<Throwable> failures() {
    return failures;
  }

  private void addClient() {
    SimClient client = world.newClient();
    place.accept(client);
    clients.add(client);
    client.setUserCodeDuration(Duration.ofNanos(timeline.logUniform(1000, 5 * MILLI)));
    boolean shortDeadline = shortDeadlines && timeline.chance(0.6);
    Quorate quorate =
        shortDeadline
            ? client
                .quorate()
                .withTimeout(Duration.ofNanos(timeline.logUniform(3 * MILLI, 300 * MILLI)))
            : client.quorate();
    CompletableFuture<?>[] threads = new CompletableFuture<?>[timeline.oneOf(List.of(1, 1, 2, 3))];
    Arrays.setAll(threads, i -> new CompletableFuture<>());
    for (CompletableFuture<?> thread : threads) {
      scheduleCall(client, quorate, 1 + timeline.random().nextInt(30), thread);
    }
    var unused = CompletableFuture.allOf(threads).thenRun(() -> removeClient(client));
  }

  private void scheduleCall(
      SimClient client, Quorate quorate, int calls, CompletableFuture<?> thread) {
    long nanos = timeline.chance(0.3) ? 0 : timeline.logUniform(1000, maxThinkNanos);
    client.process().schedule(nanos, () -> call(client, quorate, calls, thread));
  }

  private void call(SimClient client, Quorate quorate, int calls, CompletableFuture<?> thread) {
    if (calls == 0 || callsLeft == 0) {
      thread.complete(null);
      return;
    }
    callsLeft--;
    if (timeline.chance(gatewayShare)) {
      callGateway();
    }
    var unused =
        timeline
            .oneOf(workloads)
            .call(client, quorate)
            .whenComplete(
                (result, failure) -> {
                  if (failure != null) {
                    failures.add(CallHistory.causeOf(failure));
                  }
                  scheduleCall(client, quorate, calls - 1, thread);
                });
  }

  /** Nobody waits for the call, since it never ends if its node dies. */
  private void callGateway() {
    SimNode node = world.node(timeline.random().nextInt(world.nodes().size()));
    Workload workload = timeline.oneOf(workloads);
    if (node.isServing() && workload.runsInGateways()) {
      SimClient gateway = node.gateway();
      Runnable call =
          () -> {
            var unused =
                workload
                    .call(gateway, gateway.quorate())
                    .exceptionally(
                        failure -> {
                          failures.add(CallHistory.causeOf(failure));
                          return null;
                        });
          };
      gateway.process().execute(call);
    }
  }

  /** The clients that are there at the end stay, because they have to show that they can finish. */
  private void removeClient(SimClient client) {
    if (callsLeft > 0) {
      clients.remove(client);
      client.quorate().close();
    }
  }
}
