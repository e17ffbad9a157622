package io.quorate.primitives;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.AlphaChars;

class RegisterCodecsTest {
  private record Sample(List<Long> numbers, Optional<String> text) {}

  private static final Codec<Sample> SAMPLE =
      RegisterCodecs.pair(
          RegisterCodecs.list(RegisterCodecs.LONG),
          Sample::numbers,
          RegisterCodecs.optional(RegisterCodecs.STRING),
          Sample::text,
          Sample::new);

  @Property(seed = "1", tries = 100)
  void nestedValuesSurviveTheRoundTrip(
      @ForAll List<Long> numbers, @ForAll boolean present, @ForAll @AlphaChars String text) {
    var sample = new Sample(numbers, present ? Optional.of(text) : Optional.empty());

    assertThat(SAMPLE.decode(SAMPLE.encode(sample))).isEqualTo(sample);
  }

  @Example
  void everyTruncationIsRefused() {
    byte[] bytes = SAMPLE.encode(new Sample(List.of(1L, 2L), Optional.of("é")));

    for (int length = 0; length < bytes.length; length++) {
      byte[] cut = Arrays.copyOf(bytes, length);
      assertThatIllegalArgumentException().isThrownBy(() -> SAMPLE.decode(cut));
    }
  }

  @Example
  void aMappedCodecStoresTheImage() {
    Codec<String> digits =
        RegisterCodecs.mapped(RegisterCodecs.INT, Integer::parseInt, String::valueOf);

    assertThat(digits.encode("258")).containsExactly(0, 0, 1, 2);
    assertThat(digits.decode(new byte[] {0, 0, 1, 2})).isEqualTo("258");
  }

  @Example
  void localValuesCannotLeaveTheJvm() {
    assertThatThrownBy(() -> RegisterCodecs.localOnly().encode("x"))
        .hasMessageContaining("real codec");
  }
}
