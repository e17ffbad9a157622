package io.quorate.cassandra.internal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.quorate.client.Quorate;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.call.ClientRuntime;
import io.quorate.client.internal.quorum.Transport;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.pipelined.CachedTicket;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/** Simulated time, and the runtime of any number of clients. One seed gives one run. */
final class SimLoop implements EventLoop, ClientRuntime {
  private record Event(long time, long order, Runnable task) {}

  private final PriorityQueue<Event> events =
      new PriorityQueue<>(Comparator.comparingLong(Event::time).thenComparingLong(Event::order));
  private final SplittableRandom random;
  private long now;
  private long queued;

  SimLoop(long seed) {
    random = new SplittableRandom(seed);
  }

  Quorate connect(StatementStore cells) {
    return QuorateClient.open(
        this, newParticipant -> new CassandraBackend(this, cells, newParticipant));
  }

  void runFor(Duration time) {
    long end = now + time.toNanos();
    while (!events.isEmpty() && events.peek().time() <= end) {
      runNext();
    }
    now = end;
  }

  @Override
  public void await(CompletableFuture<?> future) {
    while (!future.isDone()) {
      runNext();
    }
  }

  private void runNext() {
    Event event = events.remove();
    now = event.time();
    event.task().run();
  }

  @Override
  public void execute(Runnable task) {
    schedule(0, task);
  }

  @Override
  public Cancellable schedule(long delayNanos, Runnable task) {
    Event event = new Event(now + delayNanos, queued++, task);
    events.add(event);
    return () -> events.remove(event);
  }

  @Override
  public long nanoTime() {
    return now;
  }

  /** Coarse, so that rounds often tie and the values have to decide. */
  @Override
  public long wallMicros() {
    return 1_800_000_000_000_000L + NANOSECONDS.toMillis(now) / 50 * 50_000;
  }

  @Override
  public RandomGenerator random() {
    return random;
  }

  @Override
  public EventLoop loop() {
    return this;
  }

  @Override
  public Transport transport() {
    throw new UnsupportedOperationException("there are no nodes");
  }

  @Override
  public long newParticipantId() {
    return random.nextLong();
  }

  @Override
  public Map<String, CachedTicket> ticketCache() {
    return new HashMap<>();
  }

  @Override
  public Executor userCode() {
    return this;
  }

  @Override
  public Executor callbacks() {
    return this;
  }

  @Override
  public void shutDown(Supplier<CompletableFuture<?>> lastTask) {
    await(lastTask.get());
  }

  @Override
  public Executor blockingCode() {
    return task -> {
      throw new UnsupportedOperationException("this simulation has no threads");
    };
  }
}
