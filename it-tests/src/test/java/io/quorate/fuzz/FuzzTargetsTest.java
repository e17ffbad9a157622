package io.quorate.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A target whose seeds are refused would still run, but would reach little of its parser. */
class FuzzTargetsTest {
  static Set<String> names() {
    return Fuzzer.TARGETS.keySet();
  }

  @ParameterizedTest
  @MethodSource("names")
  void acceptsItsSeedsAndRefusesSomeThatAreCutShort(String name) throws IOException {
    FuzzTarget target = Fuzzer.TARGETS.get(name);
    int refused = 0;
    for (byte[] seed : target.seeds()) {
      assertThat(target.accepts(seed)).as("%s", Arrays.toString(seed)).isTrue();
      for (int length = 0; length < seed.length; length += 1 + seed.length / 20) {
        refused += target.accepts(Arrays.copyOf(seed, length)) ? 0 : 1;
      }
    }
    assertThat(refused).isPositive();
  }
}
