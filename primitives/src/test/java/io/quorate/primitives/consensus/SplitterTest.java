package io.quorate.primitives.consensus;

import static io.quorate.primitives.consensus.Splitter.Direction.DOWN;
import static io.quorate.primitives.consensus.Splitter.Direction.RIGHT;
import static io.quorate.primitives.consensus.Splitter.Direction.STOP;
import static java.util.Collections.frequency;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.primitives.consensus.Splitter.Direction;
import io.quorate.primitives.explorer.Crashes;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.Report;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SplitterTest {
  private static Explorer<Direction> splitter(int processes) {
    return Explorer.of(processes, self -> new Splitter(self).split(self.newIdentity()));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void atMostOneStopsAndNeverDoAllGoOneWay(int processes) {
    Report<Direction> report =
        splitter(processes)
            .crashes(Crashes.anywhere(processes - 1))
            .atEnd(
                run -> {
                  assertThat(frequency(run.results(), STOP)).isLessThan(2);
                  assertThat(frequency(run.results(), RIGHT)).isLessThan(run.contention());
                  assertThat(frequency(run.results(), DOWN)).isLessThan(run.contention());
                })
            .exhaustive();

    assertThat(report.mostSteps()).isEqualTo(4);
    assertThat(report.registers()).isEqualTo(2);
  }

  @Test
  void aLoneCallerStopsButOfTwoMaybeNeither() {
    assertThat(splitter(1).exhaustive().outcomes()).containsExactly(List.of(STOP));
    assertThat(splitter(2).exhaustive().outcomes()).contains(List.of(DOWN, RIGHT));
  }

  @Test
  void aReleasedSplitterHasOneHolderAtATime() {
    Report<Direction> report =
        Explorer.of(
                4,
                self -> {
                  Splitter splitter = new Splitter(self);
                  Direction direction = splitter.split(self.newIdentity());
                  if (direction == STOP) {
                    assertThat(self.getAndUpdate("holders", 0, n -> n + 1)).isZero();
                    self.getAndUpdate("holders", 0, n -> n - 1);
                    splitter.release();
                  }
                  return direction;
                })
            .exhaustive();

    assertThat(report.outcomes()).contains(List.of(STOP, STOP, STOP, STOP));
  }
}
