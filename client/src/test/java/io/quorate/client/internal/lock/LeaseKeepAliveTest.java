package io.quorate.client.internal.lock;

import static io.quorate.client.internal.lock.LockClient.entries;
import static io.quorate.client.internal.lock.LockClient.release;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.internal.FakeCluster;
import io.quorate.client.internal.FakeCluster.TestCall;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.type.semaphore.SemaphoreCommand;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class LeaseKeepAliveTest {
  private final FakeCluster cluster = new FakeCluster();
  private final LockClient client = new LockClient(cluster);
  private final LeaseKeepAlive lease = client.hold();

  @Test
  void aLeaseIsRenewedUntilItIsReleased() {
    cluster.run(5000);
    assertThat(lease.isHeld()).isTrue();

    TestCall<Boolean> release = release(lease);
    assertThat(lease.isHeld()).isFalse();
    cluster.run(50);
    assertThat(release.result()).isTrue();
    assertThat(entries(cluster)).isEmpty();
    assertThat(client.losses).isEmpty();
    assertThat(cluster.isIdle()).isTrue();
    assertThat(refusalOf(release(lease))).contains("was released already");
  }

  @Test
  void aLeaseIsLostAfterFourFifthsOfItsLengthWithoutARenewal() {
    client.connection.holdsRequests = true;
    cluster.run(789); // The join was sent 10 ms before this test began.
    assertThat(lease.isHeld()).isTrue();
    cluster.run(1);
    assertThat(lease.isHeld()).isFalse();
    assertThat(client.losses).containsOnlyKeys("its lease was not renewed in time: no answer");
  }

  @Test
  void aLostLeaseKeepsItsEntryUntilItIsReleased() {
    client.connection.holdsRequests = true;
    cluster.run(800);
    client.connection.holdsRequests = false;
    cluster.run(100);
    assertThat(lease.isHeld()).isFalse();
    assertThat(entries(cluster)).hasSize(1);

    assertThat(refusalOf(release(lease))).contains("was lost: its lease was not renewed");
    cluster.run(50);
    assertThat(entries(cluster)).isEmpty();
  }

  @Test
  void aRenewalThatIsRefusedLosesTheLeaseAtOnce() {
    SemaphoreCommand remove = new SemaphoreCommand.Leave(entries(cluster).get(0).id());
    cluster
        .connect()
        .participant
        .submit(LockClient.NAME, remove, new TestCall<SemaphoreState>().call);
    cluster.run(300);
    assertThat(lease.isHeld()).isFalse();
    assertThat(client.losses.keySet())
        .singleElement()
        .asString()
        .startsWith("its renewal was refused");
  }

  @Test
  void closingGivesTheLeaseBackOnlyAfterTheHolderHasBeenTold() {
    AtomicBoolean cleanedUp = new AtomicBoolean();
    client.leases.close();
    client.connection.cleanups.whenIdle(() -> cleanedUp.set(true));
    cluster.run(50);
    assertThat(lease.isHeld()).isFalse();
    assertThat(entries(cluster)).hasSize(1);
    assertThat(cleanedUp).isFalse();

    client.losses.get("the client was closed").run();
    cluster.run(50);
    assertThat(entries(cluster)).isEmpty();
    assertThat(cleanedUp).isTrue();
  }

  private static String refusalOf(TestCall<Boolean> release) {
    return release.outcome().fold(state -> "it succeeded", Outcome.Failure::reason);
  }
}
