package io.quorate.construction.internal.lease;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.types.NotHeld;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.types.State;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LeaseTypeTest {
  private static final Terms TWO = Terms.semaphore(2, Duration.ofSeconds(1));

  private State state = State.absent(100);

  @Test
  void grantsOfOneUpdateGetDistinctTokensThatNoLaterVersionIsUnder() {
    for (int id = 1; id <= 5; id++) {
      apply(LeaseType.join(TWO, id, 10L * id, 7, true));
    }
    Line line = apply(LeaseType.expire(TWO.type(), Map.of(1L, 7L, 2L, 7L)));
    assertThat(line.claims()).extracting(Claim::token).containsExactly(106L, 107L, 0L);
    assertThat(state.version()).isEqualTo(107);
    assertThat(line.bells()).containsExactlyInAnyOrder(30L, 40L);
    assertThat(apply(LeaseType.renew(3, 106, 1)).bells()).contains(50L);
    assertThatThrownBy(() -> apply(LeaseType.renew(5, 0, 1))).isInstanceOf(NotHeld.class);
  }

  /** Under a slow clock both renewals get the same version. The first is never committed. */
  @Test
  void beatOfALostProposalEndsNoLease() {
    long token = apply(LeaseType.join(TWO, 1, 1, 7, true)).version();
    Line lost = LeaseType.renew(1, token, 11).apply(state, token + 1).result();
    Map<Long, Long> seen = Map.of(1L, lost.claims().get(0).beat());
    assertThat(apply(LeaseType.renew(1, token, 13)).version()).isEqualTo(lost.version());
    assertThat(apply(LeaseType.expire(TWO.type(), seen)).claims()).hasSize(1);
    apply(LeaseType.renew(1, token, 11)); // A gateway that was paused sends the first again.
    assertThat(apply(LeaseType.expire(TWO.type(), seen)).claims()).hasSize(1);
  }

  @Test
  void storedBytesStayTheSameAndDamagedOnesAreNotRead() {
    Line line =
        apply(LeaseType.join(Terms.election(Duration.ofSeconds(1)).withValue("é"), 1, 2, 3, true));
    assertThat(HexFormat.of().formatHex(state.bytes()))
        .isEqualTo(
            "010000010001"
                + "0000000000000001000003e8"
                + "000000000000000300000000000000020000000000000065"
                + "0002c3a9");
    assertThat(Line.of(state)).isEqualTo(line);
    for (int length = 0; length < state.bytes().length; length++) {
      assertThat(Line.of(new State(state.type(), Arrays.copyOf(state.bytes(), length), 1)))
          .isNull();
    }
  }

  private Line apply(Operation<Line> operation) {
    Transition<State, Line> transition = operation.apply(state, state.version() + 1);
    state = transition.state();
    return transition.result();
  }
}
