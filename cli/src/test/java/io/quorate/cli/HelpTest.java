package io.quorate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

class HelpTest {
  private static final Terminal TERMINAL =
      new Terminal(System.in, System.out, System.err, false, Map.of(), StandardFiles.NONE);

  static Stream<Named<CommandSpec>> commands() {
    return withThoseBelow(Main.parser(TERMINAL))
        .map(CommandLine::getCommandSpec)
        .map(command -> Named.of(command.qualifiedName(), command));
  }

  @ParameterizedTest
  @MethodSource("commands")
  void helpHasExamplesThatParse(CommandSpec command) {
    String name = command.qualifiedName();
    String help = CommandRun.of(argumentsOf(name + " --help")).succeeded().replace("\\\n", "");
    List<String> examples = examplesOf(command);
    assertThat(help).startsWith("Usage: " + name + " ").contains("-h, --help").doesNotContain("${");
    assertThat(examples).anyMatch(example -> example.startsWith(name));
    if (command.parent() != null) {
      assertThat(examples).as("not inherited").isNotEqualTo(examplesOf(command.root()));
    }
    for (String example : examples) {
      assertThat(help).as("not broken across lines").contains(example);
      String[] arguments = argumentsOf(example);
      Main.parser(TERMINAL, arguments).parseArgs(arguments);
    }
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyCommandTellsTheVersion(CommandSpec command) {
    assertThat(CommandRun.of(argumentsOf(command.qualifiedName() + " --version")).succeeded())
        .matches("quorate .+");
  }

  @Test
  void namedCommandIsTheOnlyOneLoaded() {
    for (String name : Main.parser(TERMINAL).getSubcommands().keySet()) {
      assertThat(Main.parser(TERMINAL, name).getSubcommands()).containsOnlyKeys(name);
    }
  }

  @Test
  void unknownCommandIsBadUsage() {
    CommandRun.of().failedWith(ExitStatus.BAD_INPUT, "quorate --help");
    CommandRun.of("gte", "key").failedWith(ExitStatus.BAD_INPUT, "'gte'");
  }

  @Test
  void completionKnowsTheOtherCommands() {
    assertThat(CommandRun.of("completion").succeeded())
        .contains("--endpoints", "--cluster", "member replace")
        .doesNotContain("${picocli");
  }

  private static Stream<CommandLine> withThoseBelow(CommandLine command) {
    return Stream.concat(
        Stream.of(command),
        command.getSubcommands().values().stream().flatMap(HelpTest::withThoseBelow));
  }

  private static List<String> examplesOf(CommandSpec command) {
    return String.join("\n", command.usageMessage().footer())
        .replace("\\\n", "")
        .lines()
        .filter(line -> line.startsWith("  quorate "))
        .map(line -> line.replaceFirst(" #.*", "").strip())
        .toList();
  }

  /** The words after "quorate", up to the first that is the shell's. */
  private static String[] argumentsOf(String line) {
    return Stream.of(line.strip().split(" +"))
        .skip(1)
        .takeWhile(word -> !word.matches("[<>|&].*"))
        .toArray(String[]::new);
  }
}
