package io.quorate.construction.internal.type.semaphore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.LeaseNotHeld;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.TimedLease;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SemaphoreTypeTest {
  private static final LeaseSpec TWO = LeaseSpec.semaphore(2, Duration.ofSeconds(1));

  private ObjectState state = ObjectState.absent(100);

  @Test
  void grantsOfOneUpdateGetDistinctTokensThatNoLaterVersionIsUnder() {
    for (int id = 1; id <= 5; id++) {
      apply(new SemaphoreCommand.Join(TWO, id, 10L * id, 7, true));
    }
    SemaphoreState line = expire(SemaphoreState.of(state).leases().subList(0, 2));
    assertThat(line.entries()).extracting(LeaseEntry::token).containsExactly(106L, 107L, 0L);
    assertThat(state.version()).isEqualTo(107);
    assertThat(line.watchersToNotify()).containsExactlyInAnyOrder(30L, 40L);
    assertThat(apply(new SemaphoreCommand.Renew(3, 106, 1)).watchersToNotify()).contains(50L);
    assertThatThrownBy(() -> apply(new SemaphoreCommand.Renew(5, 0, 1)))
        .isInstanceOf(LeaseNotHeld.class);
  }

  /** Under a slow clock both renewals get the same version. The first is never committed. */
  @Test
  void beatOfALostProposalEndsNoLease() {
    long token = apply(new SemaphoreCommand.Join(TWO, 1, 1, 7, true)).version();
    SemaphoreState lost = new SemaphoreCommand.Renew(1, token, 11).apply(state, token + 1).result();
    List<TimedLease> seen = lost.leases();
    assertThat(apply(new SemaphoreCommand.Renew(1, token, 13)).version()).isEqualTo(lost.version());
    assertThat(expire(seen).entries()).hasSize(1);
    apply(
        new SemaphoreCommand.Renew(
            1, token, 11)); // A gateway that was paused sends the first again.
    assertThat(expire(seen).entries()).hasSize(1);
  }

  @Test
  void storedBytesStayTheSameAndDamagedOnesAreNotRead() {
    SemaphoreState line =
        apply(
            new SemaphoreCommand.Join(
                LeaseSpec.election(Duration.ofSeconds(1)).withValue("é"), 1, 2, 3, true));
    assertThat(HexFormat.of().formatHex(state.bytes()))
        .isEqualTo(
            "010000010001"
                + "0000000000000001000003e8"
                + "000000000000000300000000000000020000000000000065"
                + "0002c3a9");
    assertThat(SemaphoreState.of(state)).isEqualTo(line);
    for (int length = 0; length < state.bytes().length; length++) {
      assertThat(
              SemaphoreState.of(
                  new ObjectState(state.type(), Arrays.copyOf(state.bytes(), length), 1)))
          .isNull();
    }
  }

  private SemaphoreState expire(List<TimedLease> overdue) {
    state = new SemaphoreType().expireLeases(state, Set.copyOf(overdue), state.version() + 1);
    return SemaphoreState.of(state);
  }

  private SemaphoreState apply(Operation<SemaphoreState> operation) {
    Transition<ObjectState, SemaphoreState> transition =
        operation.apply(state, state.version() + 1);
    state = transition.state();
    return transition.result();
  }
}
