package io.quorate.sim;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.ClassicHandle;
import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.QuorateClient;
import io.quorate.construction.Transition;
import io.quorate.sim.world.SimClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Contended calls of the classic construction, and how those of one client combine. */
class ClassicContentionTest extends Scenario {
  @ParameterizedTest
  @CsvSource({"5,3", "1,32"})
  void manyCallsOnASlowClusterNeedUnderHalfTheDeadline(int clients, int callsEach) {
    world.conditions().maxLatencyNanos = MILLISECONDS.toNanos(5);
    world.conditions().maxSyncNanos = MILLISECONDS.toNanos(6);
    List<CompletableFuture<Long>> calls = new ArrayList<>();
    for (int i = 0; i < clients; i++) {
      SimClient client = world.newClient();
      for (int call = 0; call < callsEach; call++) {
        calls.add(spawn(client, QuorateClient.DEFAULT_TIMEOUT.dividedBy(2), this::increment));
      }
    }

    assertThat(calls.stream().map(world::get).sorted())
        .containsExactlyElementsOf(LongStream.range(0, calls.size()).boxed().toList());
  }

  @Test
  void busyClientsTakeTurns() {
    long end = world.timeline().now() + MILLISECONDS.toNanos(1500);
    List<CompletableFuture<Integer>> loops = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      SimClient client = world.newClient();
      ClassicHandle<Long> sum = open(client.quorate());
      loops.add(
          client.spawn(
              () -> {
                int calls = 0;
                for (; world.timeline().now() < end; calls++) {
                  sum.invoke(this::increment);
                }
                return calls;
              }));
    }

    IntSummaryStatistics calls = loops.stream().mapToInt(world::get).summaryStatistics();
    assertThat(calls.getMin()).as("%s", calls).isGreaterThan(calls.getMax() * 3 / 4);
  }

  @Test
  void rivalsThatStopAtAnyPointBlockNobody() {
    for (int millis = 2; millis < 60; millis += 5) {
      String name = "stopped/" + millis;
      List<SimClient> rivals = List.of(client(), client(), client());
      for (SimClient rival : rivals) {
        ClassicHandle<Long> handle = rival.quorate().classicObject(name, 0L, Codecs.longs());
        var unused = rival.spawn(() -> handle.invoke(this::increment));
      }
      runMillis(millis);
      rivals.forEach(rival -> rival.process().kill());

      Quorate shortDeadline = client().quorate().withTimeout(Duration.ofMillis(300));
      assertThat(shortDeadline.classicObject(name, 0L, Codecs.longs()).invoke(this::increment))
          .isBetween(0L, 3L);
    }
  }

  @Test
  void closingOneHandleLeavesTheOthersOpen() {
    Quorate quorate = client().quorate();
    ClassicHandle<Long> kept = open(quorate);
    ClassicHandle<Long> closed = open(quorate);
    closed.invoke(this::increment);
    closed.close();
    closed.close();

    assertThat(kept.invoke(this::increment)).isEqualTo(1);
    assertThatThrownBy(closed::read).isInstanceOf(IllegalStateException.class);
    kept.close();
    assertThat(open(quorate).read()).isEqualTo(2);
  }

  @Test
  void operationThatThrowsFailsOnlyItsOwnCall() {
    SimClient client = client();
    var first = spawn(client, this::increment);
    var thrower =
        spawn(
            client,
            n -> {
              throw new ArithmeticException("mine");
            });
    var last = spawn(client, this::increment);

    assertThat(List.of(world.get(first), world.get(last))).containsExactlyInAnyOrder(0L, 1L);
    assertThat(failureOf(thrower)).isInstanceOf(ArithmeticException.class);
  }

  @Test
  void callThatRunsOutOfTimeReportsItsOutcomeAndFailsNoOtherCall() {
    SimClient client = client();
    ClassicHandle<Long> sum = open(client.quorate());
    Set<String> outcomes = new HashSet<>();
    for (int millis = 1; millis < 20; millis++) {
      for (boolean shortDeadlineFirst : List.of(true, false)) {
        long before = sum.read();
        Duration brief = Duration.ofMillis(millis);
        var first =
            spawn(
                client,
                shortDeadlineFirst ? brief : QuorateClient.DEFAULT_TIMEOUT,
                this::increment);
        var second =
            spawn(
                client,
                shortDeadlineFirst ? QuorateClient.DEFAULT_TIMEOUT : brief,
                this::increment);
        assertThat(failureOf(shortDeadlineFirst ? second : first)).isNull();
        Throwable failure = failureOf(shortDeadlineFirst ? first : second);

        long added = sum.read() - before - 1;
        assertThat(added)
            .isBetween(
                failure == null ? 1L : 0L, failure instanceof UnavailableException ? 0L : 1L);
        outcomes.add(failure == null ? "done" : failure.getClass().getSimpleName());
      }
    }
    assertThat(outcomes).containsOnly("done", "UnavailableException", "OutcomeUnknownException");
  }

  @Test
  void readThatJoinsLateSeesWhatWasWrittenBeforeItBegan() {
    SimClient client = client();
    ClassicHandle<Long> mine = open(client.quorate());
    ClassicHandle<Long> theirs = open(client().quorate());
    mine.read();

    // The first read's replies are under way for as long as the other client's update takes.
    long latency = world.conditions().minLatencyNanos;
    var early = client.spawn(mine::read);
    world.timeline().runFor(Duration.ofNanos(latency));
    client.process().pause();
    theirs.invoke(this::increment);
    var late = client.spawn(mine::read);
    client.process().resume();

    assertThat(List.of(world.get(early), world.get(late))).containsExactly(0L, 1L);
  }

  @Test
  void blockedOperationHoldsUpNoOtherCallForGood() {
    SimClient client = client();
    CompletableFuture<Boolean> gate = new CompletableFuture<>();
    var blocked =
        spawn(
            client,
            n -> {
              if (!gate.isDone()) {
                client.await(gate);
              }
              return increment(n);
            });
    runMillis(100);

    assertThat(world.get(spawn(client, this::increment))).isZero();
    gate.complete(true);
    assertThat(world.get(blocked)).isEqualTo(1);
  }

  @Test
  void callThatLeftABatchIsNotAppliedWithIt() {
    SimClient client = client();
    CompletableFuture<Boolean> gate = new CompletableFuture<>();
    var driver = spawn(client, this::increment);
    var leaver = spawn(client, Duration.ofMillis(100), this::increment);
    var blocker =
        spawn(
            client,
            n -> {
              if (!gate.isDone()) {
                client.await(gate);
              }
              return Transition.to(n, n);
            });

    assertThat(failureOf(leaver)).isInstanceOf(UnavailableException.class);
    gate.complete(true);
    assertThat(List.of(world.get(driver), world.get(blocker))).containsExactly(0L, 1L);
    assertThat(open(client.quorate()).read()).isEqualTo(1);
  }

  private Transition<Long, Long> increment(long n) {
    return Transition.to(n + 1, n);
  }

  private static ClassicHandle<Long> open(Quorate quorate) {
    return quorate.classicObject("sum", 0L, Codecs.longs());
  }

  private static CompletableFuture<Long> spawn(
      SimClient client, Function<Long, Transition<Long, Long>> operation) {
    return spawn(client, QuorateClient.DEFAULT_TIMEOUT, operation);
  }

  /** Makes a call in a thread and on a handle of its own. */
  private static CompletableFuture<Long> spawn(
      SimClient client, Duration timeout, Function<Long, Transition<Long, Long>> operation) {
    return client.spawn(
        () -> {
          try (ClassicHandle<Long> handle = open(client.quorate().withTimeout(timeout))) {
            return handle.invoke(operation);
          }
        });
  }

  private Throwable failureOf(CompletableFuture<?> call) {
    return world.get(call.handle((result, failure) -> failure == null ? null : failure.getCause()));
  }
}
