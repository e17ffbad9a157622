package io.quorate.primitives.consensus;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.primitives.explorer.ExploredProcess;
import io.quorate.primitives.explorer.Explorer;
import java.util.Set;
import java.util.function.Function;

/** Checks the properties that every consensus must have. */
final class ConsensusProperties {
  private ConsensusProperties() {}

  /** Has each process propose its own number, and checks agreement and validity throughout. */
  static Explorer<Integer> among(
      int processes, Function<ExploredProcess, Consensus<Integer>> open) {
    return Explorer.<Integer>of(processes, self -> open.apply(self).propose(self.id()))
        .always(
            run -> {
              Set<Integer> decided = Set.copyOf(run.results());
              if (!decided.isEmpty()) {
                assertThat(decided).as("agreement").hasSize(1);
                assertThat(decided).as("validity").allMatch(run::started);
              }
            });
  }
}
