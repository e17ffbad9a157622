package io.quorate.construction.internal.pipelined;

import static io.quorate.construction.internal.TestParticipant.ROUND_TRIP;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.construction.internal.FakeLoop;
import io.quorate.construction.internal.TestParticipant;
import io.quorate.construction.internal.TestParticipant.Replica;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.type.counter.CounterType.Add;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** The protocol on a counter, one interleaving at a time. */
class ProposerTest {
  private static final Duration A_WHILE = Duration.ofMillis(100);
  private static final Add READ = new Add(0);

  private final FakeLoop loop = new FakeLoop();
  private final Replica a = new Replica();
  private final Replica b = new Replica();
  private final Replica c = new Replica();
  private final TestParticipant writer = new TestParticipant(loop, 1, a, b, c);
  private final TestParticipant rival = new TestParticipant(loop, 2, a, b, c);

  @Test
  void firstUpdateTakesTwoExchangesAndLaterOnesAndReadsTakeOne() {
    assertThat(writer.call(new Add(1))).isEqualTo(1);
    assertThat(writer.exchanges).isEqualTo(2);
    assertThat(writer.call(new Add(1))).isEqualTo(2);
    assertThat(writer.exchanges).isEqualTo(3);
    assertThat(rival.call(READ)).isEqualTo(2);
    assertThat(rival.exchanges).isEqualTo(1);
  }

  @Test
  void callsOfOneTurnShareAProposalAndOneThatThrowsFailsAlone() {
    var first = writer.start(new Add(1));
    var overflow = writer.start(new Add(Long.MAX_VALUE));
    var last = writer.start(new Add(2));
    loop.runFor(A_WHILE);
    assertThat(first).isCompletedWithValue(new Outcome.Success<>(1L));
    assertThat(overflow.join()).isInstanceOf(Outcome.Thrown.class);
    assertThat(last).isCompletedWithValue(new Outcome.Success<>(3L));
    assertThat(writer.exchanges).isEqualTo(2);
  }

  @Test
  void proposalThatARivalAdoptedIsNotAppliedAgain() {
    var stalled = proposeOnlyAt(a);
    rival.reach(a, b);
    assertThat(rival.call(new Add(100))).isEqualTo(111);
    writer.reach(a, b, c);
    loop.runFor(A_WHILE);
    assertThat(stalled).isCompletedWithValue(new Outcome.Success<>(11L));
    assertThat(rival.call(READ)).isEqualTo(111);
  }

  @Test
  void proposalThatARivalMissedIsAppliedToTheRivalsState() {
    var stalled = proposeOnlyAt(a);
    rival.reach(b, c);
    assertThat(rival.call(new Add(100))).isEqualTo(101);
    writer.reach(a, b, c);
    loop.runFor(A_WHILE);
    assertThat(stalled).isCompletedWithValue(new Outcome.Success<>(111L));
  }

  @Test
  void readWritesBackSoThatNoLaterReadIsOlder() {
    var unused = proposeOnlyAt(a);
    rival.reach(a, b);
    assertThat(rival.call(READ)).isEqualTo(11);
    rival.reach(b, c);
    assertThat(rival.call(READ)).isEqualTo(11);
  }

  @Test
  void readFinishesThoughAnEntrantNeverProposes() {
    writer.call(new Add(1));
    Cell race = Cell.race(new Ticket(loop.wallMicros(), 9, 1));
    List.of(a, b, c)
        .forEach(replica -> replica.perform(Exchange.of("o", new Step.Write(CellKind.RACE, race))));
    var read = rival.start(READ);

    loop.runFor(Duration.ofMillis(140));
    assertThat(read).as("while the entrant may yet propose").isNotDone();
    loop.runFor(Duration.ofMillis(20));
    assertThat(read).isCompletedWithValue(new Outcome.Success<>(1L));
  }

  @Test
  void timeoutIsUnknownOnlyOnceAProposalWasSent() {
    var proposed = proposeOnlyAt(a);
    rival.reach(c);
    var entering = rival.start(new Add(100));
    loop.runFor(Duration.ofSeconds(2));
    assertThat(proposed.join()).isInstanceOf(Outcome.Unknown.class);
    assertThat(entering.join()).isInstanceOf(Outcome.NotApplied.class);
  }

  /** The counter is at 1, and the writer's proposal of 11 has reached only this replica. */
  private CompletableFuture<Outcome<Long>> proposeOnlyAt(Replica replica) {
    writer.call(new Add(1));
    writer.reach(replica);
    var outcome = writer.start(new Add(10));
    loop.runFor(ROUND_TRIP.multipliedBy(2));
    assertThat(outcome).isNotDone();
    return outcome;
  }
}
