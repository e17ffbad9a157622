package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Lease;
import io.quorate.client.internal.Client;
import io.quorate.client.internal.Protocols;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.lease.LeaseType;
import io.quorate.construction.internal.lease.Line;
import io.quorate.construction.internal.types.Operation;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.Tap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * A waiter leaves its ticket to the holder. Here the holder has just waited for the lock itself.
 */
class HeirTest extends LeaseScript {
  private final SimClient holder = client();
  private final SimClient waiter = client();
  private final List<String> entrants = new ArrayList<>();
  private Lease held;

  @BeforeEach
  void holdAfterWaiting() {
    Lease first = lockOf(client()).acquire();
    CompletableFuture<Lease> turn = queue(holder);
    first.release();
    held = world.get(turn);
  }

  @Test
  void releaseNeedNotEnterAndTheWaiterNeedNotRead() {
    CompletableFuture<Lease> turn = queue(waiter);
    List<String> senders = new ArrayList<>();
    onExchange((from, exchange) -> senders.add(from));

    held.release();

    assertThat(world.get(turn).token()).isGreaterThan(held.token());
    assertThat(senders).containsExactly(holder.host());
  }

  @Test
  void waiterThatLeftItsTicketHasToEnterAgain() {
    var turn = lockOf(waiter).tryAcquireAsync(Duration.ofMillis(100));
    pass(50);
    noteEntrants();

    assertThat(world.get(turn)).isEmpty();
    held.release();

    assertThat(entrants).containsExactly(waiter.host(), holder.host());
    assertThat(lockOf(client()).tryAcquire()).isPresent();
    world.network().stamps().check();
  }

  @Test
  void tryThatTakesNoPlaceKeepsItsTicket() {
    assertThat(lockOf(waiter).tryAcquire()).isEmpty();
    noteEntrants();
    assertThat(lockOf(waiter).tryAcquire()).isEmpty();
    assertThat(entrants).isEmpty();
  }

  @Test
  void ticketIsInheritedOnceThoughAMemberVouchesLate() {
    world.network().cut(c.id(), holder.host());
    CompletableFuture<Lease> turn = queue(waiter);
    held.release();
    heal();
    pass(300);

    CompletableFuture<Lease> again = queue(holder);
    world.get(turn).release();

    assertThat(world.get(again).isHeld()).isTrue();
    world.network().stamps().check();
  }

  @Test
  void answerNeverRestsOnABequestThatIsNotCommitted() {
    storeOnlyAt(waiter, a);
    var turn = queue(waiter);
    world.network().cut(holder.host(), a.id());
    Protocols protocols = ((Client) holder.quorate()).protocols();
    CompletableFuture<Outcome<Line>> seen = new CompletableFuture<>();
    Operation<Line> noChange = (state, version) -> Transition.to(state, Line.of(state));

    protocols.participant().submit("l", noChange, LEASE.toNanos(), seen::complete);

    Line shown = ((Outcome.Done<Line>) world.get(seen)).result();
    assertThat(shown.claims()).hasSize(2);
    CompletableFuture<Outcome<Line>> read = new CompletableFuture<>();
    ((Client) without(a))
        .protocols()
        .participant()
        .submit("l", LeaseType.read("lock"), LEASE.toNanos(), read::complete);
    assertThat(world.get(read)).isEqualTo(new Outcome.Done<>(shown));
    assertThat(turn).isNotDone();
  }

  @Test
  void oneMembersWordGrantsNothing() {
    CompletableFuture<Lease> turn = queue(waiter);
    storeOnlyAt(holder, a);
    var release = held.releaseAsync();
    world.network().cut(waiter.host(), a.id());
    pass(50);

    assertThat(release).isNotDone();
    assertThat(turn).isNotDone();
  }

  @Test
  void releaseWaitsOnlyBrieflyForAJoinThatNeverComes() {
    assertThat(timeOf(held::release)).isLessThan(Duration.ofMillis(10));
  }

  private void noteEntrants() {
    onExchange(
        (from, exchange) -> {
          ReplicaProto.Step first = exchange.getSteps(0);
          if (first.hasWrite() && first.getKind() == ReplicaProto.CellKind.CELL_KIND_RACE) {
            entrants.add(from);
          }
        });
  }

  private void onExchange(BiConsumer<String, ReplicaProto.Exchange> observer) {
    tap(
        Tap.seeingRequests(
            (from, to, request) -> {
              if (to.equals(a.id())) {
                request.getExchangesList().forEach(exchange -> observer.accept(from, exchange));
              }
            }));
  }
}
