package io.quorate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ExactArgumentsTest {
  @Property(seed = "1")
  void anyBytesComeBack(@ForAll byte[] bytes) {
    assertThat(ExactArguments.toBytes(ExactArguments.fromBytes(bytes))).isEqualTo(bytes);
  }
}
