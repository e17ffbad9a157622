package io.quorate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArgumentsTest {
  @Property(seed = "1")
  void anyBytesComeBack(@ForAll byte[] bytes) {
    assertThat(Arguments.toBytes(Arguments.fromBytes(bytes))).isEqualTo(bytes);
  }

  @ParameterizedTest
  @CsvSource({"500ms,PT0.5S", "5,PT5S", "1.5s,PT1.5S", "2m,PT2M", "999999h,PT999999H"})
  void durationsReadAsPeopleWriteThem(String text, Duration expected) {
    assertThat(Durations.parse(text)).isEqualTo(expected);
  }
}
