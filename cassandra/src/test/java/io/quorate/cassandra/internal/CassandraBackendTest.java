package io.quorate.cassandra.internal;

import static io.quorate.client.contract.Fixtures.bytes;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.AtomicRegister;
import io.quorate.client.Codecs;
import io.quorate.client.Counter;
import io.quorate.client.Election;
import io.quorate.client.KeyValue;
import io.quorate.client.Lease;
import io.quorate.client.Lock;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.Quorate;
import io.quorate.client.UnavailableException;
import io.quorate.client.Versioned;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Step;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What differs from our own nodes, in simulated time. */
class CassandraBackendTest {
  private static final Duration SECOND = Duration.ofSeconds(1);

  private final SimLoop loop = new SimLoop(1);
  private final SimCassandra cassandra = new SimCassandra(loop, SimCassandra.PlantedBug.NONE);
  private final Quorate quorate = loop.connect(cassandra);
  private final Quorate other = loop.connect(cassandra);
  private final List<String> events = new ArrayList<>();

  @Test
  void callsCostWhatTheDocsSay() {
    Counter counter = quorate.counter("n");
    AtomicRegister<Long> register = quorate.register("r", 0L, Codecs.longs());
    List<Runnable> calls =
        List.of(
            () -> counter.add(1),
            () -> counter.add(1),
            counter::get,
            () -> register.write(1L),
            register::read);
    assertThat(calls).map(this::statementsOf).containsExactly(5, 2, 2, 2, 1);
  }

  @Test
  void whatNeedsNodesIsRefusedAtOnce() {
    KeyValue kv = quorate.keyValue();
    List<Runnable> calls =
        List.of(
            () -> kv.list(""),
            () -> kv.list("", "", 1),
            () -> kv.listAsync("", "", 1).join(),
            () -> quorate.transact(tx -> tx.list("").count()),
            () -> kv.watchPrefix("", (key, value) -> {}),
            () -> kv.withLease(quorate.lock("l").acquire()),
            () -> quorate.objects(Codecs.longs()).list(""),
            () -> quorate.objects(Codecs.longs()).watchPrefix("", (name, state) -> {}),
            () -> assertThat(quorate.objects(Codecs.longs()).asMap("").size()).isZero(),
            () -> quorate.objects(Codecs.longs()).asMap("").clear(),
            () -> quorate.catalog().list(""),
            () -> quorate.catalog().children("", "/"),
            () -> quorate.catalog().count(""),
            () -> quorate.catalog().deletePrefix("", count -> {}),
            () -> quorate.queue("q", Codecs.longs()));
    assertThat(calls)
        .allSatisfy(
            call ->
                assertThatThrownBy(call::run)
                    .isInstanceOf(UnsupportedOperationException.class)
                    .hasMessageContaining("needs Quorate's own nodes"));
  }

  @Test
  void statementsInFlightAreBoundedByCountAndBySize() {
    putAll(1000, new byte[1]);
    assertThat(cassandra.mostInFlight).isEqualTo(StatementLimiter.MAX_STATEMENTS);

    List<Step> started = new ArrayList<>();
    StatementLimiter window = new StatementLimiter(loop, (name, step, then) -> started.add(step));
    Step large = new Step.Write(CellKind.REGISTER, new Cell(Stamp.ZERO, new byte[1 << 20]));
    IntStream.range(0, 100).forEach(i -> window.submit("k", large, () -> {}, outcome -> {}));
    loop.runFor(SECOND);
    assertThat(started).hasSize((int) (StatementLimiter.MAX_BYTES >> 20));
  }

  @Test
  void coordinatorThatHangsCostsLessThanTheDeadline() {
    AtomicInteger sent = new AtomicInteger();
    StatementStore everyOtherHangs =
        (name, step, then) -> {
          if (sent.getAndIncrement() % 2 == 1) {
            cassandra.perform(name, step, then);
          }
        };
    assertThat(loop.connect(everyOtherHangs).counter("n").add(1)).isEqualTo(1);
  }

  @Test
  void outageIsNamedAndLeavesNothingRunning() {
    cassandra.loss = 1;
    assertThatThrownBy(() -> quorate.counter("n").add(1))
        .isInstanceOf(UnavailableException.class)
        .hasMessageContaining("Cassandra failed (timed out)");
    assertThat(statementsOf(() -> loop.runFor(Duration.ofMinutes(1)))).isZero();
  }

  @Test
  void permanentRefusalEndsReadsAndUpdatesAfterOneStatement() {
    AtomicInteger sent = new AtomicInteger();
    Quorate refused =
        loop.connect(
            (name, step, then) -> {
              sent.incrementAndGet();
              then.accept(new Outcome.NotApplied<>("no such table"));
            });
    AtomicRegister<Long> register = refused.register("r", 0L, Codecs.longs());
    List<Runnable> calls =
        List.of(
            () -> refused.counter("n").add(1),
            refused.counter("n")::get,
            () -> refused.lock("l").acquire(),
            () -> register.write(1L),
            register::read);

    for (Runnable call : calls) {
      assertThatThrownBy(call::run)
          .isInstanceOf(PermissionDeniedException.class)
          .hasMessageContaining("Cassandra refused (no such table)");
      assertThat(sent.getAndSet(0)).isOne();
    }
  }

  @Test
  void refusalAfterACopyThatLandedLeavesTheOutcomeUnknown() {
    AtomicInteger proposals = new AtomicInteger();
    StatementStore refusesTheSecondCopy =
        (name, step, then) -> {
          if (!(step instanceof Step.Write) || step.kind() != CellKind.PROPOSAL) {
            cassandra.perform(name, step, then);
          } else if (proposals.getAndIncrement() == 0) {
            cassandra.perform(name, step, landed -> then.accept(new Outcome.Unknown<>("lost")));
          } else {
            then.accept(new Outcome.NotApplied<>("a guardrail"));
          }
        };

    assertThatThrownBy(() -> loop.connect(refusesTheSecondCopy).counter("n").add(1))
        .isInstanceOf(OutcomeUnknownException.class)
        .hasMessageContaining("a guardrail");
    assertThat(proposals).hasValue(2);
    assertThat(other.counter("n").get()).isOne();
  }

  @Test
  void refusedTryFreesADeadHoldersLockOneLeaseLater() {
    other.lock("l").acquire();
    closeCutOff(other);
    loop.runFor(Duration.ofHours(1));
    Lock lock = quorate.lock("l");
    assertThat(lock.tryAcquire()).isEmpty();
    loop.runFor(Duration.ofSeconds(9));
    assertThat(lock.tryAcquire()).isEmpty();
    loop.runFor(Duration.ofSeconds(2));
    assertThat(loop.connect(cassandra).lock("l").tryAcquire()).isPresent();
  }

  @Test
  void liveHolderIsLeftAloneAndTheTimingEndsWithTheLastLease() {
    Lease held = other.lock("l").acquire();
    assertThat(quorate.lock("l").tryAcquire()).isEmpty();
    loop.runFor(Duration.ofMinutes(5));
    held.release();
    loop.runFor(Duration.ofSeconds(11));
    assertThat(statementsOf(() -> loop.runFor(Duration.ofMinutes(1)))).isZero();
  }

  @Test
  void observerAloneSeesADeadLeaderGo() {
    other.election("e").campaign("doomed");
    closeCutOff(other);
    quorate
        .election("e")
        .observe(leader -> events.add(leader.map(Election.Leader::value).orElse("nobody")));
    loop.runFor(Duration.ofSeconds(11));
    assertThat(events).containsExactly("doomed", "nobody");
  }

  @Test
  void watchTellsOfChangesOutagesExpiryAndTheEnd() {
    other.keyValue().put("k", bytes("a"));
    quorate.keyValue().watch("k", new Log());
    loop.runFor(SECOND);
    cassandra.loss = 1;
    loop.runFor(Duration.ofSeconds(20));
    cassandra.loss = 0;
    loop.runFor(SECOND);
    other.keyValue().withTtl(SECOND).put("k", bytes("b"));
    loop.runFor(Duration.ofSeconds(2));
    quorate.close();
    assertThat(statementsOf(() -> loop.runFor(SECOND))).isZero();
    assertThat(events)
        .containsExactly("a", "current", "cut off", "current", "b", "absent", "failed");
  }

  @Test
  void watchesAreBounded() {
    for (int i = 0; i <= PollingWatchService.MAX_WATCHES; i++) {
      quorate.keyValue().watch("k", new Log());
    }
    loop.runFor(Duration.ofMillis(100));
    assertThat(events).containsOnlyOnce("failed").hasSize(PollingWatchService.MAX_WATCHES + 1);
  }

  /** The client can give nothing back, so to the others it has died. */
  private void closeCutOff(Quorate client) {
    cassandra.loss = 1;
    client.close();
    cassandra.loss = 0;
  }

  private void putAll(int keys, byte[] value) {
    var puts =
        IntStream.range(0, keys)
            .mapToObj(i -> quorate.keyValue().putAsync("k" + i, value))
            .toList();
    puts.forEach(loop::await);
    assertThat(puts).map(CompletableFuture::join).allMatch(version -> version > 0);
  }

  private int statementsOf(Runnable work) {
    int before = cassandra.statements;
    work.run();
    return cassandra.statements - before;
  }

  private final class Log implements KeyValue.Listener {
    @Override
    public void onChange(String key, Optional<Versioned> value) {
      events.add(value.map(found -> new String(found.value(), UTF_8)).orElse("absent"));
    }

    @Override
    public void onCurrent() {
      events.add("current");
    }

    @Override
    public void onCutOff(String reason) {
      events.add("cut off");
    }

    @Override
    public void onFailure(RuntimeException failure) {
      events.add("failed");
    }
  }
}
