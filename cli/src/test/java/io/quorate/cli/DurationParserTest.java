package io.quorate.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.TypeConversionException;

class DurationParserTest {
  @ParameterizedTest
  @CsvSource({
    "500ms,PT0.5S",
    "5,PT5S",
    "0,PT0S",
    "1.5s,PT1.5S",
    "2m,PT2M",
    "999999h,PT999999H",
    "999999.999999d,P999999DT23H59M59.9136S",
    "0.000001ms,PT0.000000001S",
    "1h30m,PT90M",
    "1H30M,PT90M",
    "1h 30min,PT90M",
    "3600000ms,PT1H",
    "5min,PT5M",
    "2 Hours,PT2H",
    ".5s,PT0.5S",
    "+5s,PT5S",
    "1m0.5s,PT60.5S",
    "250µs,PT0.00025S",
    "2w,P14D",
    "PT30S,PT30S",
    "pt5m,PT5M",
    "PT1.5H,PT90M",
    "P1DT12H,PT36H",
    "P1W,P7D"
  })
  void readAsPeopleWriteThem(String text, Duration expected) {
    assertThat(DurationParser.parse(text)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1h30|last number has no unit",
        "1:30|give each number its unit",
        "1,500ms|comma",
        "5M|may mean months",
        "P1M|differ in length",
        "1y|differ in length",
        "30m1h|largest first",
        "1s1s|each unit once",
        "-5s|negative",
        "5x|\"x\" is none of",
        "1000001d|too long",
        "99999999999999999999999ms|too long",
        "PT9223372036854775808S|too long",
        "0.1ns|shorter than a nanosecond",
        "''|not a duration",
        "P|not a duration",
        "PT|not a duration",
        "PT-5S|not a duration",
        "1 000ms|not a duration",
        "1.2.3s|not a duration",
        "1e3|not a duration",
        "ms|not a duration"
      })
  void refusalNamesTheCause(String text, String cause) {
    assertThatThrownBy(() -> DurationParser.parse(text))
        .isInstanceOf(TypeConversionException.class)
        .hasMessageContaining(cause);
  }

  @Property(seed = "1", tries = 200)
  void whatJavaPrintsComesBack(@ForAll @LongRange(min = 0) long nanos) {
    Duration duration = Duration.ofNanos(nanos);
    assertThat(DurationParser.parse(duration.toString())).isEqualTo(duration);
    assertThat(DurationParser.parse(nanos + "ns")).isEqualTo(duration);
  }

  @Test
  void everyFlagForATimeTakesThem() {
    List<OptionSpec> flags =
        HelpTest.commands()
            .flatMap(command -> command.getPayload().options().stream())
            .filter(flag -> flag.type() == Duration.class || flag.paramLabel().matches("TIME|MS"))
            .toList();
    assertThat(flags).extracting(OptionSpec::longestName).contains("--ttl", "--delay", "--wait");
    for (OptionSpec flag : flags) {
      CommandSpec command = flag.command();
      command.parser().collectErrors(true); // Its arguments are missing.
      String[] words =
          (command.qualifiedName() + " " + flag.longestName() + " 1h30m").split(" ", -1);
      command.root().commandLine().parseArgs(Arrays.copyOfRange(words, 1, words.length));
      assertThat(flag.<Object>getValue()).as(flag.toString()).isEqualTo(Duration.ofMinutes(90));
    }
  }

  @Test
  void bareDelayIsMilliseconds() {
    Terminal terminal =
        new Terminal(System.in, System.out, System.err, false, Map.of(), StandardFiles.NONE);
    var parsed = Main.parser(terminal, "bench").parseArgs("bench", "--delay", "20").subcommand();
    assertThat(parsed.matchedOptionValue("--delay", Duration.ZERO))
        .isEqualTo(Duration.ofMillis(20));
    CommandRun.of("bench", "--delay", "0.5ms").failedWith(2, "whole milliseconds");
  }
}
