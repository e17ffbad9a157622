package io.quorate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ArgumentsTest {
  @Property(seed = "1")
  void anyBytesComeBack(@ForAll byte[] bytes) {
    assertThat(Arguments.toBytes(Arguments.fromBytes(bytes))).isEqualTo(bytes);
  }
}
