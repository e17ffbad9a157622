package io.quorate.construction.internal.maintenance;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.construction.internal.FakeLoop;
import io.quorate.construction.internal.TestParticipant;
import io.quorate.construction.internal.TestParticipant.Replica;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.type.queue.QueueCommand;
import io.quorate.construction.internal.type.queue.QueueState;
import io.quorate.construction.internal.type.queue.QueueType;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import io.quorate.construction.internal.type.semaphore.SemaphoreCommand;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** Locks and queues are timed by the same code. */
class LeaseReaperTest {
  private static final Duration LEASE = Duration.ofSeconds(1);
  private static final Duration MOST_OF_A_LEASE = Duration.ofMillis(900);

  private final FakeLoop loop = new FakeLoop();
  private final Replica[] replicas = {new Replica(), new Replica()};
  private final TestParticipant holder = new TestParticipant(loop, 1, replicas);
  private final TestParticipant node = new TestParticipant(loop, 2, replicas);
  private final LeaseReaper reaper = new LeaseReaper(new BackgroundCalls(loop, node.participant));

  @Test
  void renewalThatTheReaperMissedGetsAWholeLease() {
    long token =
        holder.call(new SemaphoreCommand.Join(LeaseSpec.lock(LEASE), 7, 1, 1, false)).version();
    reaper.observe("o", state());
    loop.runFor(MOST_OF_A_LEASE);
    holder.call(new SemaphoreCommand.Renew(7, token, 5));
    loop.runFor(LEASE);
    assertThat(state().isAbsent()).isFalse();
    loop.runFor(Duration.ofMillis(200));
    assertThat(state().isAbsent()).isTrue();

    int exchanges = node.exchanges;
    loop.runFor(Duration.ofMinutes(1));
    assertThat(node.exchanges).as("once nothing is left to time").isEqualTo(exchanges);
  }

  @Test
  void claimedItemComesBackAfterItsLease() {
    holder.call(new QueueCommand.Offer(new byte[1], QueueType.SEGMENT_WEIGHT));
    holder.call(new QueueCommand.Take(LEASE.toNanos(), null));
    reaper.observe("o", state());
    loop.runFor(MOST_OF_A_LEASE);
    assertThat(QueueState.of(state(), 0).ready()).isZero();
    loop.runFor(Duration.ofMillis(200));
    assertThat(QueueState.of(state(), 0).ready()).isOne();
  }

  private ObjectState state() {
    return holder.call(Command.READ_STATE);
  }
}
