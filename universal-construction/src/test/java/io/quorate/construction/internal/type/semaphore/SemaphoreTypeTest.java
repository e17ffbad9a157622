package io.quorate.construction.internal.type.semaphore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.LeaseNotHeld;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SemaphoreTypeTest {
  private static final LeaseSpec TWO = LeaseSpec.semaphore(2, Duration.ofSeconds(1));

  private ObjectState state = ObjectState.absent(100);

  @Test
  void grantsOfOneUpdateGetDistinctTokensThatNoLaterVersionIsUnder() {
    for (int id = 1; id <= 5; id++) {
      apply(SemaphoreType.join(TWO, id, 10L * id, 7, true));
    }
    SemaphoreState line = apply(SemaphoreType.expire(TWO.type(), Map.of(1L, 7L, 2L, 7L)));
    assertThat(line.entries()).extracting(LeaseEntry::token).containsExactly(106L, 107L, 0L);
    assertThat(state.version()).isEqualTo(107);
    assertThat(line.watchersToNotify()).containsExactlyInAnyOrder(30L, 40L);
    assertThat(apply(SemaphoreType.renew(3, 106, 1)).watchersToNotify()).contains(50L);
    assertThatThrownBy(() -> apply(SemaphoreType.renew(5, 0, 1))).isInstanceOf(LeaseNotHeld.class);
  }

  /** Under a slow clock both renewals get the same version. The first is never committed. */
  @Test
  void beatOfALostProposalEndsNoLease() {
    long token = apply(SemaphoreType.join(TWO, 1, 1, 7, true)).version();
    SemaphoreState lost = SemaphoreType.renew(1, token, 11).apply(state, token + 1).result();
    Map<Long, Long> seen = Map.of(1L, lost.entries().get(0).renewalNonce());
    assertThat(apply(SemaphoreType.renew(1, token, 13)).version()).isEqualTo(lost.version());
    assertThat(apply(SemaphoreType.expire(TWO.type(), seen)).entries()).hasSize(1);
    apply(SemaphoreType.renew(1, token, 11)); // A gateway that was paused sends the first again.
    assertThat(apply(SemaphoreType.expire(TWO.type(), seen)).entries()).hasSize(1);
  }

  @Test
  void storedBytesStayTheSameAndDamagedOnesAreNotRead() {
    SemaphoreState line =
        apply(
            SemaphoreType.join(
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

  private SemaphoreState apply(Operation<SemaphoreState> operation) {
    Transition<ObjectState, SemaphoreState> transition =
        operation.apply(state, state.version() + 1);
    state = transition.state();
    return transition.result();
  }
}
