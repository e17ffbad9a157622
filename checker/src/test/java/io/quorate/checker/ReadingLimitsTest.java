package io.quorate.checker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Values that would take too long to read are refused, in the same way in every format. */
class ReadingLimitsTest {
  private static final String LOG = "0 :invoke :write %s";
  private static final String EDN = "{:process 0 :type :invoke :f :write :value %s}";
  static final List<String> FORMATS =
      List.of(
          LOG,
          EDN,
          "[{\"process\": 0, \"type\": \"invoke\", \"f\": \"write\", \"value\": %s}]",
          "{\"client\": 0, \"start\": 0, \"end\": 1, \"op\": \"write\", \"input\": %s}");
  private static final String DIGITS = "7".repeat(3_000_000);

  private static Object read(String format, String value) throws IOException {
    var in = new ByteArrayInputStream(format.formatted(value).getBytes(UTF_8));
    return Histories.read(in, "h").get(0).input().argument();
  }

  private static void refused(String format, String value, String reason) {
    assertThatThrownBy(() -> read(format, value))
        .isInstanceOf(HistoryFormatException.class)
        .hasMessageContaining(reason);
  }

  @ParameterizedTest
  @FieldSource("FORMATS")
  void aLongNumberIsRefused(String format) {
    for (String number : List.of(DIGITS, "[-0." + DIGITS + "]", "1e" + DIGITS, "7".repeat(1_001))) {
      refused(format, number, "h:1: a number has more than 1,000 digits");
    }
    refused(format, "1e9999999999", "exponent is out of range");
    refused(format, "100e2147483647", "exponent is out of range");
  }

  @Test
  void ednHasNoOtherWayToALongNumber() {
    for (String form : List.of("+%sN", "%sM", "#_%s 1", "#tag %s", "[;\n,\u0001%s]", "#:%s{}")) {
      refused(EDN, form.formatted(DIGITS), "more than 1,000 digits");
    }
  }

  @ParameterizedTest
  @FieldSource("FORMATS")
  void numbersWithinTheLimitAreExact(String format) throws IOException {
    for (String number : List.of("7".repeat(1_000), "1e999999999", "-1e-999999999", "0.1")) {
      assertThat(read(format, number)).isEqualTo(new BigDecimal(number));
    }
    assertThat(read(format, "0e999999999")).isEqualTo(0L);
    assertThat(read(format, "9223372036854775807.0")).isEqualTo(Long.MAX_VALUE);
    assertThat(read(format, '"' + "7".repeat(2_000) + '"')).isEqualTo("7".repeat(2_000));
  }

  @ParameterizedTest
  @FieldSource("FORMATS")
  void deepNestingIsRefused(String format) throws IOException {
    assertThat(read(format, "[".repeat(64) + "]".repeat(64))).isInstanceOf(List.class);
    refused(format, "[".repeat(66) + "]".repeat(66), "nested more than 64 deep");
    String entry = format.contains("\"") ? "{\"a\": " : "{:a ";
    refused(format, entry.repeat(100_000), "nested more than 64 deep");
  }

  @Test
  void ednHasNoOtherWayToNestDeeply() {
    for (String opener : List.of("#_", "#tag ", "#{", "(", "#:a{:b ")) {
      refused(LOG, opener.repeat(100_000), "nested more than 64 deep");
    }
    // Comparing two of these would take 2^50 steps.
    String keys = "{".repeat(50) + "1" + " nil}".repeat(50);
    refused(LOG, "#{" + keys + keys + "}", "as one another's keys");
  }

  @ParameterizedTest
  @FieldSource("FORMATS")
  void anInterruptEndsReading(String format) {
    Thread.currentThread().interrupt();
    try {
      assertThatThrownBy(() -> read(format, "1")).isInstanceOf(InterruptedIOException.class);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }
}
