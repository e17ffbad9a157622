package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Codecs;
import io.quorate.client.Counter;
import io.quorate.client.Quorate;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Checks that back-off makes contended updates live and fair. Time is simulated, so each client's
 * share is the same in every run.
 */
class ContentionTest extends Scenario {
  private static final Duration RUN = Duration.ofSeconds(10);

  @ParameterizedTest
  @CsvSource({"2,1,0", "16,1,0", "16,4,0", "64,1,0", "16,1,3600"})
  void everyClientGetsAShareOfOneCounter(int clients, int callsEach, int skewSeconds) {
    world.conditions().maxLatencyNanos *= 3;
    world.conditions().maxSyncNanos *= 2;
    long end = world.timeline().now() + RUN.toNanos();
    long[] done = new long[clients];
    List<CompletableFuture<Void>> loops = new ArrayList<>();
    for (int i = 0; i < clients; i++) {
      SimClient client = world.newClient();
      client.process().setClockSkew(Duration.ofSeconds((long) skewSeconds * (i % 3 - 1)));
      for (int call = 0; call < callsEach; call++) {
        loops.add(addUntil(end, client.quorate().counter("n"), done, i));
      }
    }
    loops.forEach(world::get);

    long total = LongStream.of(done).sum();
    assertThat(client().quorate().counter("n").get()).isEqualTo(total);
    assertThat(LongStream.of(done).min().orElseThrow())
        .as("the least of %s", Arrays.toString(done))
        .isGreaterThan(total / clients / 4);
    // One client alone would commit about 6,000 batches.
    assertThat(total).isGreaterThan(2000L * callsEach);
  }

  @Test
  void manyRivalsAllFinishOverASlowNetwork() {
    world.conditions().minLatencyNanos = Duration.ofMillis(10).toNanos();
    world.conditions().maxLatencyNanos = Duration.ofMillis(30).toNanos();
    List<CompletableFuture<Long>> adds = new ArrayList<>();
    for (int i = 0; i < 64; i++) {
      adds.add(
          world.newClient().quorate().withTimeout(Duration.ofMinutes(1)).counter("n").addAsync(1));
    }
    assertThat(adds.stream().map(world::get)).doesNotHaveDuplicates().hasSize(64);
  }

  @Test
  void callWithAShortDeadlineDoesNotExpireBehindAnothersBackOff() {
    world.conditions().minLatencyNanos = Duration.ofMillis(20).toNanos();
    world.conditions().maxLatencyNanos = Duration.ofMillis(25).toNanos();
    Quorate longDeadline = world.newClient().quorate().withTimeout(Duration.ofMinutes(2));
    for (int i = 0; i < 40; i++) {
      longDeadline.counter("n").add(1);
    }
    // The rewritten replies make it lose every round, so its back-off grows to seconds.
    var first = longDeadline.counter("n").addAsync(1);
    AtomicBoolean outbid = new AtomicBoolean(true);
    intercept(
        MessageInterceptor.rewritingResponses(
            (from, to, response) -> {
              var forged = response.toBuilder();
              for (var reply : forged.getRepliesBuilderList()) {
                var race = reply.getCellsBuilder(reply.getCellsCount() - 1);
                race.setRound(race.getRound() + (outbid.get() ? 1 : 0));
              }
              return List.of(forged.build());
            }));
    runMillis(30_000);
    outbid.set(false);
    assertThat(first).isNotDone();

    assertThat(longDeadline.withTimeout(Duration.ofMillis(600)).counter("n").get()).isEqualTo(41);
  }

  @Test
  void slowOperationCommitsAmongBusyReaders() {
    SimClient writer = client();
    SharedObject<Long> slow = writer.quorate().object("o", 0L, Codecs.longs());
    SharedObject<Long> reader = client().quorate().object("o", 0L, Codecs.longs());
    reader.invoke(n -> Transition.to(1L, n));
    writer.setUserCodeDuration(Duration.ofMillis(200));

    var update = slow.invokeAsync(n -> Transition.to(n + 1, n));
    while (!update.isDone()) {
      reader.read();
    }
    assertThat(update.join()).isEqualTo(1);
  }

  @Test
  void clientPausedAtAnyPointOfAnUpdateBlocksNobody() {
    Counter other = client().quorate().counter("n");
    for (int micros = 0; micros < 2500; micros += 100) {
      SimClient paused = client();
      long before = other.get();
      var add = paused.quorate().counter("n").addAsync(1);
      world.timeline().runFor(Duration.ofNanos(1000L * micros));
      paused.process().pause();

      assertThat(timeOf(() -> other.add(1))).isLessThan(Duration.ofMillis(20));
      paused.process().resume();
      world.get(add);
      assertThat(other.get()).isEqualTo(before + 2);
    }
  }

  private CompletableFuture<Void> addUntil(long end, Counter counter, long[] done, int client) {
    CompletableFuture<Void> over = new CompletableFuture<>();
    Runnable[] next = new Runnable[1];
    next[0] =
        () -> {
          var unused =
              counter
                  .addAsync(1)
                  .whenComplete(
                      (total, failure) -> {
                        done[client]++;
                        if (failure != null) {
                          over.completeExceptionally(failure);
                        } else if (world.timeline().now() < end) {
                          next[0].run();
                        } else {
                          over.complete(null);
                        }
                      });
        };
    next[0].run();
    return over;
  }
}
