package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Lease;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.type.semaphore.SemaphoreCommand;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * The ticket hand-off, in which a waiter leaves its ticket to the lock's holder. In each test the
 * holder has just waited for the lock itself.
 */
class HeirTest extends LeaseScenario {
  private final SimClient holder = client();
  private final SimClient waiter = client();
  private final List<String> entrants = new ArrayList<>();
  private Lease held;

  @BeforeEach
  void holdAfterWaiting() {
    Lease first = lockOf(client()).acquire();
    CompletableFuture<Lease> turn = startWaiting(holder);
    first.release();
    held = world.get(turn);
  }

  @Test
  void releaseNeedNotEnterAndTheWaiterNeedNotRead() {
    CompletableFuture<Lease> turn = startWaiting(waiter);
    List<String> senders = new ArrayList<>();
    onExchange((from, exchange) -> senders.add(from));

    held.release();

    assertThat(world.get(turn).token()).isGreaterThan(held.token());
    assertThat(senders).containsExactly(holder.host());
  }

  @Test
  void waiterThatLeftItsTicketHasToEnterAgain() {
    var turn = lockOf(waiter).tryAcquireAsync(Duration.ofMillis(100));
    runMillis(50);
    noteEntrants();

    assertThat(world.get(turn)).isEmpty();
    held.release();

    assertThat(entrants).containsExactly(waiter.host(), holder.host());
    assertThat(lockOf(client()).tryAcquire()).isPresent();
    world.network().stampChecker().check();
  }

  @Test
  void tryThatTakesNoPlaceKeepsItsTicket() {
    assertThat(lockOf(waiter).tryAcquire()).isEmpty();
    noteEntrants();
    assertThat(lockOf(waiter).tryAcquire()).isEmpty();
    assertThat(entrants).isEmpty();
  }

  @Test
  void ticketIsInheritedOnceThoughAMemberAttestsLate() {
    world.network().cut(c.id(), holder.host());
    CompletableFuture<Lease> turn = startWaiting(waiter);
    held.release();
    heal();
    runMillis(300);

    CompletableFuture<Lease> again = startWaiting(holder);
    world.get(turn).release();

    assertThat(world.get(again).isHeld()).isTrue();
    world.network().stampChecker().check();
  }

  @Test
  void answerNeverRestsOnAHandOffThatIsNotCommitted() {
    storeOnlyAt(waiter, a);
    var turn = startWaiting(waiter);
    world.network().cut(holder.host(), a.id());
    ClientContext context = ((QuorateClient) holder.quorate()).context();
    CompletableFuture<Outcome<SemaphoreState>> seen = new CompletableFuture<>();
    Operation<SemaphoreState> noChange =
        (state, version) -> Transition.to(state, SemaphoreState.of(state));

    context.backgroundCalls().run("l", noChange, LEASE.toNanos(), seen::complete);

    SemaphoreState shown = ((Outcome.Success<SemaphoreState>) world.get(seen)).result();
    assertThat(shown.entries()).hasSize(2);
    CompletableFuture<Outcome<SemaphoreState>> read = new CompletableFuture<>();
    ((QuorateClient) clientWithout(a))
        .context()
        .backgroundCalls()
        .run("l", new SemaphoreCommand.Read("lock"), LEASE.toNanos(), read::complete);
    assertThat(world.get(read)).isEqualTo(new Outcome.Success<>(shown));
    assertThat(turn).isNotDone();
  }

  @Test
  void oneMembersAttestationGrantsNothing() {
    CompletableFuture<Lease> turn = startWaiting(waiter);
    storeOnlyAt(holder, a);
    var release = held.releaseAsync();
    world.network().cut(waiter.host(), a.id());
    runMillis(50);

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
    intercept(
        MessageInterceptor.observingRequests(
            (from, to, request) -> {
              if (to.equals(a.id())) {
                request.getExchangesList().forEach(exchange -> observer.accept(from, exchange));
              }
            }));
  }
}
