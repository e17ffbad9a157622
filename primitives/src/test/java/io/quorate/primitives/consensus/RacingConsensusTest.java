package io.quorate.primitives.consensus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.explorer.CountingMemory;
import io.quorate.primitives.explorer.Crashes;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.Report;
import io.quorate.primitives.explorer.Schedule;
import io.quorate.primitives.explorer.Violation;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RacingConsensusTest {
  private static final int RUNS = 5_000;

  private static RacingConsensus<Integer> open(Memory memory) {
    return new RacingConsensus<>(memory, RegisterCodecs.INT, memory.newIdentity());
  }

  private static Explorer<Integer> consensus(int processes) {
    return ConsensusProperties.among(processes, RacingConsensusTest::open);
  }

  @Test
  void twoAgreeOnEveryScheduleOfTwoLapsAndEitherCanFinishAlone() {
    Report<Integer> report = consensus(2).backOffLimit(1).soloWithin(100).exhaustive();

    assertThat(report.outcomes()).containsExactlyInAnyOrder(List.of(0, 0), List.of(1, 1));
  }

  @Test
  void fourAgree() {
    assertThat(consensus(4).seeded(1, RUNS).outcomes()).hasSize(4);
  }

  @Test
  void fiveAgreeDespiteCrashesAndEachCanFinishAlone() {
    Report<Integer> report =
        consensus(5).crashes(Crashes.anywhere(4)).soloWithin(200).seeded(2, 100);

    assertThat(report.outcomes()).isNotEmpty();
  }

  @Test
  void aRacingThatPublishesTheLapEnteredBreaksAgreement() {
    Explorer<Integer> broken =
        ConsensusProperties.among(
            4,
            self -> {
              long identity = self.newIdentity();
              var racing = new EagerRacing(self.scope("racing"), identity);
              return new RacingConsensus<>(self, RegisterCodecs.INT, identity, racing::enter);
            });

    Violation found = assertThrows(Violation.class, () -> broken.seeded(1, RUNS));

    assertThat(found).hasMessageContaining("[agreement]");
    assertThatThrownBy(() -> broken.replay(found.schedule().toString()))
        .hasMessage(found.getMessage());
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 100, 400})
  void someScheduleStaysBivalentToAnyDepth(int depth) {
    Schedule schedule = consensus(2).bivalentSchedule(depth).orElseThrow();

    assertThat(schedule.moves()).hasSizeGreaterThanOrEqualTo(depth);
    assertThat(List.of(decisionAlone(schedule, 0), decisionAlone(schedule, 1)))
        .containsExactlyInAnyOrder(0, 1);
  }

  private static int decisionAlone(Schedule schedule, int process) {
    for (String moves = schedule.toString(); ; moves += " " + process) {
      List<Integer> decided = consensus(2).replay(moves).results();
      if (!decided.isEmpty()) {
        return decided.get(0);
      }
    }
  }

  @Test
  void aLoneProposalTakesEightStepsAndALateOneTakesOne() {
    CountingMemory memory = new CountingMemory();
    assertThat(open(memory).decision()).isEmpty();

    assertThat(memory.stepsOf(() -> assertThat(open(memory).propose(7)).isEqualTo(7))).isEqualTo(8);
    assertThat(memory.stepsOf(() -> assertThat(open(memory).propose(9)).isEqualTo(7))).isEqualTo(1);
    assertThat(open(memory).decision()).contains(7);
  }

  @Test
  void aSecondProposalIsRefused() {
    Consensus<Integer> consensus = open(Memory.local());
    assertThatNullPointerException().isThrownBy(() -> consensus.propose(null));
    consensus.propose(1);

    assertThatIllegalStateException()
        .isThrownBy(() -> consensus.propose(2))
        .withMessageContaining("one-shot");
  }
}
