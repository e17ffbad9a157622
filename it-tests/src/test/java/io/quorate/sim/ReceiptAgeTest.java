package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Counter;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.Routing;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.sim.world.SimClient;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** Receipts of an object whose version one write has put a year ahead. */
class ReceiptAgeTest extends Scenario {
  private static final int RECEIPT_BYTES = 32;

  @OnBothRoutes
  void receiptsGoOnAgeing(Routing routing) {
    world.conditions().routing = routing;
    addFromAFastClock();
    int withOneReceipt = proposalBytes();

    addOnceASecond(200);

    // There is room for the receipts of the last 30 seconds, the fast client's, and the summary of
    // all others.
    assertThat(proposalBytes()).isLessThanOrEqualTo(withOneReceipt + 32 * RECEIPT_BYTES);
    assertThat(client().quorate().counter("n").get()).isEqualTo(201);
  }

  @OnBothRoutes
  void clientsWithIdleTicketsKnowTheirOutcomes(Routing routing) {
    world.conditions().routing = routing;
    Counter before = client().quorate().counter("n");
    before.add(1);
    addFromAFastClock();
    Counter after = client().quorate().counter("n");
    after.add(1);

    addOnceASecond(100);

    assertThat(before.add(1)).isEqualTo(104);
    assertThat(after.add(1)).isEqualTo(105);
  }

  @OnBothRoutes
  void youngReceiptStillTellsThatTheCallWasApplied(Routing routing) {
    world.conditions().routing = routing;
    addFromAFastClock();
    addOnceASecond(40);
    CompletableFuture<Long> add = addWithoutHearingOfIt();
    addOnceASecond(20);
    heal();

    assertThat(world.get(add)).isEqualTo(42);
    assertThat(client().quorate().counter("n").get()).isEqualTo(62);
  }

  @OnBothRoutes
  void agedReceiptMeansUnknownAndNeverTwice(Routing routing) {
    world.conditions().routing = routing;
    addFromAFastClock();
    CompletableFuture<Long> add = addWithoutHearingOfIt();
    addOnceASecond(40);
    heal();

    assertThatThrownBy(() -> world.get(add))
        .hasCauseInstanceOf(OutcomeUnknownException.class)
        .hasMessageContaining("trimmed");
    assertThat(client().quorate().counter("n").get()).isEqualTo(42);
  }

  private CompletableFuture<Long> addWithoutHearingOfIt() {
    SimClient deaf = client();
    dropRepliesAfterNextWrite(deaf);
    CompletableFuture<Long> add =
        deaf.quorate().withTimeout(Duration.ofMinutes(10)).counter("n").addAsync(1);
    runMillis(10);
    return add;
  }

  private void addFromAFastClock() {
    SimClient fast = client();
    fast.process().setClockSkew(Duration.ofDays(365));
    fast.quorate().counter("n").add(1);
    world.settle();
  }

  private void addOnceASecond(int clients) {
    for (int i = 0; i < clients; i++) {
      SimClient other = client();
      other.quorate().counter("n").add(1);
      other.process().kill();
      runMillis(1000);
    }
  }

  private int proposalBytes() {
    return a.disk().durable(new CellKey(CellKind.PROPOSAL, "n")).value().length;
  }
}
