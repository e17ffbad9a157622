package io.quorate.sim;

import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Clients that each make one call after another for a while, and how many each has made. */
final class ClosedLoops {
  /** One call, or the steps of one round of work. */
  interface Call {
    CompletableFuture<?> make(SimClient client);
  }

  private final World world;
  private final long end;
  private final List<CompletableFuture<Long>> loops = new ArrayList<>();

  ClosedLoops(World world, Duration run) {
    this.world = world;
    this.end = world.timeline().now() + run.toNanos();
  }

  /** Starts a loop whose calls begin at least an interval apart. */
  void start(SimClient client, Duration interval, Call call) {
    CompletableFuture<Long> count = new CompletableFuture<>();
    loops.add(count);
    client
        .process()
        .schedule(
            world.timeline().random().nextLong(interval.toNanos() + 1),
            () -> next(client, interval, call, 0, count));
  }

  /** Runs to the end, and returns each loop's number of calls. The first failure is thrown. */
  List<Long> counts() {
    return loops.stream().map(world::get).toList();
  }

  private void next(
      SimClient client, Duration interval, Call call, long made, CompletableFuture<Long> count) {
    long start = world.timeline().now();
    if (start >= end) {
      count.complete(made);
      return;
    }
    var unused =
        call.make(client)
            .whenComplete(
                (result, failure) -> {
                  if (failure != null) {
                    count.completeExceptionally(failure);
                  } else {
                    long rest = Math.max(0, start + interval.toNanos() - world.timeline().now());
                    client
                        .process()
                        .schedule(rest, () -> next(client, interval, call, made + 1, count));
                  }
                });
  }
}
