package io.quorate.construction.internal.type.queue;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.LeaseNotHeld;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TimedLease;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** The queue as a sequential type. Each item is one byte, and a segment holds two. */
class QueueCommandTest {
  private static final int TWO_ITEMS = 200;
  private static final long LEASE = 1_000_000;

  private ObjectState state = ObjectState.absent(0);

  @Test
  void releasedItemComesBackAheadOfYoungerOnes() {
    offer(1, 2, 3);
    TakeResult.Item<byte[]> claimed = take(LEASE);
    assertThat(take(0).item()).containsExactly(2);
    apply(new QueueCommand.Release(claimed.token()));
    TakeResult.Item<byte[]> again = take(LEASE);
    assertThat(again.item()).containsExactly(1);
    assertThat(again.deliveries()).isEqualTo(2);
    assertThatThrownBy(() -> apply(new QueueCommand.Acknowledge(claimed.token())))
        .isInstanceOf(LeaseNotHeld.class);
  }

  @Test
  void pinKeepsDrainedSegmentsUntilItExpires() {
    PendingSegmentWork closed = offer(1, 2).root().pendingWork();
    Segment segment = closed.unsealed().get(0);
    apply(new QueueCommand.MarkDone(closed));
    apply(new QueueCommand.ReserveSegment());
    apply(new QueueCommand.Take(0, segment));
    assertThat(apply(new QueueCommand.Take(0, segment)).root().keeps(segment.id())).isTrue();

    QueueType type = new QueueType();
    state = type.expireLeases(state, Set.copyOf(type.leases(state)), state.version() + 1);
    assertThat(QueueState.decodeIfQueue(state).keeps(segment.id())).isFalse();
  }

  @Test
  void segmentIsSealedReadDeletedAndThenTheQueueIsAbsent() {
    PendingSegmentWork closed = offer(1, 2).root().pendingWork();
    Segment segment = closed.unsealed().get(0);
    apply(new QueueCommand.MarkDone(closed));

    assertThat(apply(new QueueCommand.Take(0, null)).result())
        .isEqualTo(new TakeResult.SegmentNeeded<>(segment.id()));

    assertThat(apply(new QueueCommand.Take(0, segment)).root().keeps(segment.id())).isTrue();
    QueueResult<?> drained = apply(new QueueCommand.Take(0, segment));
    assertThat(drained.addedSegmentWork()).isTrue();
    assertThat(drained.root().keeps(segment.id())).isFalse();
    apply(new QueueCommand.MarkDone(drained.root().pendingWork()));
    assertThat(state.isAbsent()).isTrue();
  }

  @Test
  void offerIsRefusedUntilSegmentsAreSealed() {
    QueueResult<Boolean> refused = offer(1, 2, 3, 4, 5, 6, 7, 8, 9);
    assertThat(refused.result()).isFalse();
    apply(new QueueCommand.MarkDone(refused.root().pendingWork()));
    assertThat(offer(9).result()).isTrue();
    assertThat(apply(new QueueCommand.Size())).isEqualTo(9);
  }

  @Test
  void renewalOutdatesTheTimingOfAClaim() {
    offer(1);
    long token = take(LEASE).token();
    Set<TimedLease> timed = Set.copyOf(new QueueType().leases(state));
    apply(new QueueCommand.Renew(token));
    assertThat(new QueueType().expireLeases(state, timed, 99)).isSameAs(state);
  }

  private QueueResult<Boolean> offer(int... items) {
    QueueResult<Boolean> last = null;
    for (int item : items) {
      last = apply(new QueueCommand.Offer(new byte[] {(byte) item}, TWO_ITEMS));
    }
    return last;
  }

  private TakeResult.Item<byte[]> take(long leaseNanos) {
    return (TakeResult.Item<byte[]>) apply(new QueueCommand.Take(leaseNanos, null)).result();
  }

  private <R> R apply(Command<R> command) {
    Transition<ObjectState, R> transition = command.apply(state, state.version() + 1);
    state = transition.state();
    return transition.result();
  }
}
