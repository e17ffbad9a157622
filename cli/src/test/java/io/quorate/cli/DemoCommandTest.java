package io.quorate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class DemoCommandTest {
  @Test
  void tourLosesNothingAndCleansUp() {
    assertThat(Run.of("demo").done())
        .containsPattern("kill -9 n[123] +[1-9][0-9,]* updates a second, longest pause [0-9.]+ ms")
        .contains("Failed calls: 0. Lost updates: 0. Doubled updates: 0.");
    assertThat(ProcessHandle.current().children())
        .noneMatch(child -> child.info().commandLine().orElse("").contains("quorate-demo-"));
  }
}
