package io.quorate.bench.paxos;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.bench.process.ChildProcess;
import io.quorate.checker.Verdict;
import io.quorate.client.KeyValue;
import io.quorate.client.Versioned;
import io.quorate.client.internal.wire.Address;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.server.internal.node.Ports;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the baseline as three real processes, on gRPC and RocksDB. */
class PaxosProcessesTest {
  private static final int CALLERS = 8;
  private static final int CALLS = 100;

  /**
   * So many values exceed what a leader keeps of its log, so a member that misses them needs a
   * snapshot.
   */
  private static final int LARGE_PUTS = 80;

  private final String endpoints =
      Stream.generate(Ports::free).limit(3).map(Address::toString).collect(Collectors.joining(","));
  private final ChildProcess[] members = new ChildProcess[3];
  private final RecordingWorkload workload = new RecordingWorkload();
  @TempDir Path directory;

  @AfterEach
  void stopMembers() {
    Stream.of(members).filter(Objects::nonNull).forEach(ChildProcess::close);
  }

  @Test
  void historyIsLinearizableAcrossKilledLeaders() throws Exception {
    IntStream.range(0, 3).forEach(this::start);
    try (PaxosClient client = PaxosClient.connect(endpoints)) {
      StoreClient store = storeOf(client);
      retry(() -> client.get("ready"));
      load(store, () -> {});

      int first = leaderOf(client);
      load(store, members[first]::close);
      byte[] large = new byte[Limits.MAX_VALUE_BYTES];
      new SplittableRandom(1).nextBytes(large);
      for (int i = 0; i < LARGE_PUTS; i++) {
        String key = "large" + i % 3;
        retry(() -> client.put(key, large));
      }

      // With a second member gone, no write is chosen until the first has caught up.
      start(first);
      int second = leaderOf(client);
      load(store, members[second]::close);
      retry(() -> client.put("caught up", large));
      assertThat(retry(() -> client.get("large0")).orElseThrow().value()).isEqualTo(large);
      assertThat(workload.readAll(store)).allMatch(CompletableFuture::join);
      assertThat(workload.verdicts()).allMatch(Verdict::isConsistent);

      members[first].process().getOutputStream().close();
      assertThat(members[first].process().waitFor()).as(members[first].log()).isZero();
    }
  }

  private void start(int index) {
    List<String> command =
        new ArrayList<>(
            ChildProcess.java(
                List.of("-Xmx256m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"),
                PaxosNode.class.getName()));
    command.addAll(List.of("" + index, directory.resolve("data" + index).toString(), endpoints));
    members[index] = ChildProcess.start(command, directory.resolve(index + ".log"));
  }

  /** Runs the fault while calls are under way. */
  private void load(StoreClient store, Runnable fault) {
    CompletableFuture<Void> halfway = new CompletableFuture<>();
    List<CompletableFuture<?>> callers = new ArrayList<>();
    for (int caller = 0; caller < CALLERS; caller++) {
      callers.add(
          calls(store, new SplittableRandom(caller), CALLS)
              .whenComplete((unused, failure) -> halfway.complete(null))
              .thenCompose(random -> calls(store, random, CALLS)));
    }
    halfway.join();
    fault.run();
    callers.forEach(CompletableFuture::join);
  }

  private CompletableFuture<RandomGenerator> calls(
      StoreClient store, RandomGenerator random, int left) {
    return left == 0
        ? CompletableFuture.completedFuture(random)
        : workload.callAtRandom(store, random).thenCompose(ok -> calls(store, random, left - 1));
  }

  /** An election may begin at any time, so this asks until a call ends under a known leader. */
  private int leaderOf(PaxosClient client) {
    return retry(() -> client.get("ready").thenApply(unused -> client.leader().orElseThrow()));
  }

  /** On a busy machine, starting a process may take longer than one call's deadline. */
  private <T> T retry(Supplier<CompletableFuture<T>> call) {
    for (int tries = 1; ; tries++) {
      try {
        return call.get().join();
      } catch (CompletionException e) {
        if (tries == 12) {
          throw new AssertionError(
              Stream.of(members).map(ChildProcess::log).toList().toString(), e);
        }
      }
    }
  }

  private static StoreClient storeOf(PaxosClient client) {
    return new StoreClient() {
      @Override
      public CompletableFuture<Optional<Versioned>> get(String key) {
        return client.get(key);
      }

      @Override
      public CompletableFuture<Long> put(String key, byte[] value) {
        return client.put(key, value);
      }

      @Override
      public CompletableFuture<KeyValue.CasResult> compareAndSet(
          String key, long version, byte[] value) {
        return client.compareAndSet(key, version, value);
      }

      @Override
      public CompletableFuture<Long> add(String counter, long amount) {
        return client.add(counter, amount);
      }
    };
  }
}
