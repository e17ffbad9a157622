package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.checker.Histories;
import io.quorate.checker.Op;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks that a violation in a chaos run leaves the files that are needed to study it. */
class RoundHistoriesTest {
  @Test
  void violationIsWrittenOutWithItsTimeline(@TempDir Path directory) throws IOException {
    RoundHistories histories = new RoundHistories("round1");
    histories.of(ChaosWorkload.COUNTER).begin("a", Op.of("add", 1).on("hits")).ok(1L);
    histories.of(ChaosWorkload.COUNTER).begin("b", Op.of("add", 1).on("hits")).ok(1L);

    assertThatThrownBy(() -> histories.assertLinearizable(directory))
        .hasMessageContainingAll("not linearizable", "round1-counter.html");
    assertThat(directory.resolve("round1-counter.html")).content().contains("hits");
    assertThat(Histories.read(directory.resolve("round1-counter.jsonl"))).hasSize(2);
  }
}
