package io.quorate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import org.junit.jupiter.api.Test;

class DemoCommandTest {
  @Test
  void callWithAnUnknownOutcomeIsNoDoubledUpdate() {
    BitSet numbers = new BitSet();
    numbers.set(0, 39);
    DemoLoad.Audit timedOut = DemoLoad.Audit.of(numbers, 39, 40, 1, 1);
    assertThat(timedOut.doubled()).isZero();
    assertThat(timedOut.isClean()).isFalse();
    assertThat(DemoLoad.Audit.of(numbers, 39, 41, 1, 1).doubled()).isOne();
    assertThat(DemoLoad.Audit.of(numbers, 39, 40, 1, 0).doubled()).isOne();
  }

  @Test
  void demoLosesNothingAndCleansUp() {
    assertThat(CommandRun.of("demo").succeeded())
        .containsPattern("kill -9 n[123] +[1-9][0-9,]* updates a second, longest pause [0-9.]+ ms")
        .contains("Failed calls: 0. Lost updates: 0. Doubled updates: 0.");
    assertThat(ProcessHandle.current().children())
        .noneMatch(child -> child.info().commandLine().orElse("").contains("quorate-demo-"));
  }
}
