package io.quorate.client.internal.lock;

import static io.quorate.client.internal.lock.LockClient.entries;
import static io.quorate.client.internal.lock.LockClient.release;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.internal.FakeCluster;
import io.quorate.client.internal.lock.AcquireAttempt.State;
import io.quorate.client.internal.lock.LockClient.Acquire;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.object.TypeMismatch;
import io.quorate.construction.internal.type.semaphore.LeaseEntry;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class AcquireAttemptTest {
  private final FakeCluster cluster = new FakeCluster();
  private final LockClient holder = new LockClient(cluster);
  private final LockClient client = new LockClient(cluster);

  @Test
  void aFreeLockIsGrantedByTheJoin() {
    Acquire acquire = client.acquire(0);
    assertThat(acquire.attempt().state()).isEqualTo(State.JOINING);
    cluster.run(6); // One round trip to read, one to enter, and one to propose.
    assertThat(acquire.attempt().state()).isEqualTo(State.GRANTED);
    assertThat(acquire.user().result().orElseThrow().token())
        .isEqualTo(entries(cluster).get(0).token());
  }

  @Test
  void anAcquireWithoutAWaitAddsNoEntryToAHeldLock() {
    holder.hold();
    Acquire acquire = client.acquire(0);
    cluster.run(50);
    assertThat(acquire.attempt().state()).isEqualTo(State.ENDED);
    assertThat(acquire.user().result()).isEmpty();
    assertThat(entries(cluster)).hasSize(1);
  }

  @Test
  void aWaiterKeepsItsPlaceAndIsGrantedAtTheRelease() {
    LeaseKeepAlive first = holder.hold();
    Acquire acquire = client.acquire(10_000);
    cluster.run(50);
    Acquire later = new LockClient(cluster).acquire(10_000);
    cluster.run(3000);
    assertThat(acquire.attempt().state()).isEqualTo(State.WAITING);

    release(first);
    cluster.run(50);
    assertThat(acquire.user().result().orElseThrow().token()).isGreaterThan(first.token());
    assertThat(later.attempt().state()).isEqualTo(State.WAITING);
  }

  @Test
  void aWaiterEndsTheLeaseOfASilentHolderButNotEarly() {
    holder.hold();
    holder.connection.holdsRequests = true;
    Acquire acquire = client.acquire(10_000);
    cluster.run(990);
    assertThat(acquire.attempt().state()).isEqualTo(State.WAITING);
    cluster.run(100);
    assertThat(acquire.attempt().state()).isEqualTo(State.GRANTED);
  }

  @Test
  void aWaitThatRunsOutIsAnsweredOnceTheEntryIsRemoved() {
    holder.hold();
    Acquire acquire = client.acquire(100);
    cluster.run(100);
    assertThat(acquire.attempt().state()).isEqualTo(State.WITHDRAWING);
    assertThat(acquire.user().outcome()).isNull();

    cluster.run(50);
    assertThat(acquire.attempt().state()).isEqualTo(State.ENDED);
    assertThat(acquire.user().result()).isEmpty();
    assertThat(entries(cluster)).hasSize(1);
  }

  @Test
  void anEntryWithTheCallersIdOutlivesTheWait() {
    holder.hold();
    Acquire acquire = client.acquire(LockClient.SPEC, 7, 100);
    cluster.run(150);
    assertThat(acquire.attempt().state()).isEqualTo(State.ENDED);
    assertThat(acquire.user().result()).isEmpty();
    assertThat(entries(cluster).get(1).id()).isEqualTo(7);
  }

  @Test
  void aClusterThatNeverAnswersIsAnErrorAtTheTimeoutHoweverLongTheWait() {
    client.connection.holdsRequests = true;
    List<Acquire> acquires = List.of(client.acquire(100), client.acquire(10_000));
    cluster.run(299);
    assertThat(acquires).allMatch(acquire -> acquire.attempt().state() == State.JOINING);
    cluster.run(1);
    for (Acquire acquire : acquires) {
      assertThat(acquire.attempt().state()).isEqualTo(State.ENDED);
      assertThat(acquire.user().outcome()).isEqualTo(new Outcome.NotApplied<>("no answer"));
    }
    assertThat(cluster.isIdle()).isTrue();
  }

  @Test
  void aJoinThatWasSentButNotAnsweredIsUnknownAndWithdrawn() {
    client.connection.holdsProposalReplies = true;
    Acquire acquire = client.acquire(10_000);
    cluster.run(300);
    assertThat(acquire.user().outcome()).isEqualTo(new Outcome.Unknown<>("no answer"));
    assertThat(acquire.attempt().state()).isEqualTo(State.WITHDRAWING);
    assertThat(entries(cluster)).hasSize(1);

    client.connection.holdsProposalReplies = false;
    cluster.run(50);
    assertThat(acquire.attempt().state()).isEqualTo(State.ENDED);
    assertThat(entries(cluster)).isEmpty();
  }

  @Test
  void anOutageAfterTheFirstAnswerIsWaitedOut() {
    LeaseKeepAlive first = holder.hold();
    Acquire acquire = client.acquire(10_000);
    cluster.run(50);
    client.connection.holdsRequests = true;
    cluster.run(3000);
    assertThat(acquire.attempt().state()).isEqualTo(State.WAITING);

    client.connection.holdsRequests = false;
    release(first);
    cluster.run(500);
    assertThat(acquire.attempt().state()).isEqualTo(State.GRANTED);
  }

  @Test
  void anAbortDuringAnOutageStillRemovesTheEntryOfAnEarlierJoin() {
    holder.hold();
    Acquire acquire = client.acquire(10_000);
    cluster.run(50);
    client.connection.holdsRequests = true;
    cluster.run(250); // A renewal is under way, and has sent no proposal.
    acquire.user().call.abort("cancelled");
    assertThat(acquire.user().outcome()).isEqualTo(new Outcome.Unknown<>("cancelled"));

    client.connection.holdsRequests = false;
    cluster.run(50);
    assertThat(entries(cluster)).hasSize(1);
  }

  @Test
  void aGrantWithLessThanHalfTheLeaseLeftWaitsForARenewal() {
    LeaseKeepAlive first = holder.hold();
    Acquire acquire = client.acquire(10_000);
    cluster.run(50);
    client.connection.holdsRequests = true;
    cluster.run(500);
    release(first);
    cluster.run(50);
    assertThat(entries(cluster)).singleElement().matches(LeaseEntry::holds);
    assertThat(acquire.attempt().state()).isEqualTo(State.WAITING);

    client.connection.holdsRequests = false;
    cluster.run(100);
    assertThat(acquire.user().result().orElseThrow().isHeld()).isTrue();
  }

  @Test
  void aJoinThatThrowsFailsTheCall() {
    holder.hold();
    Acquire acquire = client.acquire(LeaseSpec.election(Duration.ofSeconds(1)), 0, 10_000);
    cluster.run(50);
    assertThat(acquire.attempt().state()).isEqualTo(State.ENDED);
    assertThat(acquire.user().outcome())
        .isInstanceOfSatisfying(
            Outcome.Thrown.class,
            thrown -> assertThat(thrown.cause()).isInstanceOf(TypeMismatch.class));
  }

  @Test
  void aWatchThatIsDeniedFailsTheCallAndWithdrawsTheEntry() {
    holder.hold();
    Acquire acquire = client.acquire(10_000);
    cluster.run(50);
    cluster.failWatches(new Outcome.Denied<>("no right"));
    cluster.run(50);
    assertThat(acquire.user().outcome()).isEqualTo(new Outcome.Denied<>("no right"));
    assertThat(entries(cluster)).hasSize(1);
  }

  @Test
  void closingEndsAWaitAndWithdrawsItsEntry() {
    holder.hold();
    Acquire acquire = client.acquire(10_000);
    cluster.run(50);
    client.leases.close();
    assertThat(acquire.user().outcome()).isEqualTo(new Outcome.Unknown<>("the client was closed"));
    cluster.run(50);
    assertThat(acquire.attempt().state()).isEqualTo(State.ENDED);
    assertThat(entries(cluster)).hasSize(1);
  }
}
