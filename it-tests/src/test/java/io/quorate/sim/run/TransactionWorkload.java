package io.quorate.sim.run;

import static io.quorate.sim.run.TransactionModel.ABSENT;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.Codecs;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.Transaction;
import io.quorate.client.Versioned;
import io.quorate.client.internal.QuorateClient;
import io.quorate.primitives.Codec;
import io.quorate.sim.run.TransactionModel.Effects;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.Timeline;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Transactions, plain calls and watches on a few keys under one prefix. The transactions read by
 * name and by prefix, and put, delete and set expiries.
 */
final class TransactionWorkload implements Workload {
  static final String PREFIX = "txn/";

  private static final Codec<Long> VALUES = Codecs.longs();
  private static final long MILLI = MILLISECONDS.toNanos(1);
  private static final long NEVER_WRITTEN = Long.MAX_VALUE;

  private final Timeline timeline;
  private final List<String> names;
  private final CallHistory<Effects, Boolean> callHistory;
  private final double deleting;
  private final double expiring;
  private final double plain;
  private final double listing;
  private final double readOnly;

  /** Blocking code costs a thread switch for each step, so most runs do without it. */
  private final boolean blocks;

  private long values;

  TransactionWorkload(World world) {
    this.timeline = world.timeline();
    this.names =
        IntStream.range(0, timeline.oneOf(List.of(2, 3, 3, 5))).mapToObj(i -> PREFIX + i).toList();
    this.callHistory =
        new CallHistory<>(timeline, new TransactionModel(), TransactionModel::resolveUnknownCalls);
    this.deleting = timeline.oneOf(List.of(0.0, 0.3, 0.6));
    this.expiring = timeline.oneOf(List.of(0.0, 0.0, 0.2));
    this.plain = timeline.oneOf(List.of(0.1, 0.4, 0.7));
    this.listing = timeline.oneOf(List.of(0.0, 0.1, 0.4));
    this.readOnly = timeline.oneOf(List.of(0.2, 0.5));
    this.blocks = timeline.chance(0.1);
  }

  @Override
  public CompletableFuture<?> call(SimClient client, Quorate quorate) {
    if (timeline.chance(0.02)) {
      watch(client, quorate);
    }
    if (timeline.chance(plain)) {
      return plainCall(client, quorate.keyValue());
    }
    boolean lists = timeline.chance(listing);
    List<String> toWrite = timeline.chance(readOnly) ? List.of() : some(0.5);
    return transact(client, quorate, lists ? names : some(0.66), lists, toWrite);
  }

  @Override
  public CompletableFuture<?> readAll(SimClient client, Quorate quorate) {
    return transact(client, quorate, names, false, List.of());
  }

  @Override
  public CallHistory<Effects, Boolean> callHistory() {
    return callHistory;
  }

  @Override
  public boolean runsInGateways() {
    return !blocks;
  }

  private CompletableFuture<?> transact(
      SimClient client, Quorate quorate, List<String> toRead, boolean lists, List<String> toWrite) {
    Effects effects = new Effects();
    Function<Transaction, Boolean> function =
        transaction -> {
          effects.reads.clear();
          effects.writes.clear();
          read(transaction, toRead, lists, effects);
          if (lists) {
            readAgainByName(transaction, effects);
          }
          toWrite.forEach(name -> write(transaction.keyValue(), name, effects).join());
          return true;
        };
    Set<String> announced = new TreeSet<>(toRead);
    announced.addAll(toWrite);
    CompletableFuture<?> call =
        blocks
            ? client.spawn(() -> quorate.transact(function))
            : ((QuorateClient) quorate)
                .transactions()
                .runPrefetched(announced, lists ? Set.of(PREFIX) : Set.of(), function);
    return callHistory.record(client, effects, call, done -> true);
  }

  private static void read(
      Transaction transaction, List<String> toRead, boolean lists, Effects effects) {
    for (String name : toRead) {
      effects.reads.put(name, lists ? ABSENT : valueOf(transaction.get(name)));
    }
    if (lists) {
      transaction
          .list(PREFIX)
          .forEach(entry -> effects.reads.put(entry.key(), VALUES.decode(entry.value())));
    }
  }

  /** A run that commits must find by name just what its listing found. */
  private void readAgainByName(Transaction transaction, Effects effects) {
    for (String name : names) {
      long again = valueOf(transaction.get(name));
      effects.reads.computeIfPresent(
          name, (key, listed) -> listed == again ? listed : NEVER_WRITTEN);
    }
  }

  private CompletableFuture<?> plainCall(SimClient client, KeyValue kv) {
    String name = timeline.oneOf(names);
    Effects effects = new Effects();
    CompletableFuture<?> call =
        timeline.chance(0.5)
            ? kv.getAsync(name).thenAccept(found -> effects.reads.put(name, valueOf(found)))
            : write(kv, name, effects);
    return callHistory.record(client, effects, call, done -> true);
  }

  private CompletableFuture<?> write(KeyValue kv, String name, Effects effects) {
    if (timeline.chance(deleting)) {
      effects.writes.put(name, ABSENT);
      return kv.deleteAsync(name);
    }
    boolean expires = timeline.chance(expiring);
    long value = expires ? - ++values : ++values;
    effects.writes.put(name, value);
    KeyValue view =
        expires ? kv.withTtl(Duration.ofNanos(timeline.logUniform(MILLI, 200 * MILLI))) : kv;
    return view.putAsync(name, VALUES.encode(value));
  }

  /**
   * An event counts as a read that began with its watch, so an aborted write must not show in one.
   */
  private void watch(SimClient client, Quorate quorate) {
    Effects effects = new Effects();
    CompletableFuture<Boolean> event = new CompletableFuture<>();
    AtomicInteger toSkip = new AtomicInteger(timeline.random().nextInt(8));
    KeyValue.Watch watch =
        quorate
            .keyValue()
            .watchPrefix(
                PREFIX,
                (name, value) -> {
                  if (toSkip.getAndDecrement() == 0) {
                    effects.reads.put(name, valueOf(value));
                    event.complete(true);
                  }
                });
    var unused = callHistory.record(client, effects, event, done -> true).thenRun(watch::close);
  }

  private List<String> some(double share) {
    return names.stream().filter(name -> timeline.chance(share)).toList();
  }

  private static long valueOf(Optional<Versioned> found) {
    return found.map(versioned -> VALUES.decode(versioned.value())).orElse(ABSENT);
  }
}
