package io.quorate.cli;

import com.google.common.collect.Comparators;
import io.quorate.checker.Call;
import io.quorate.checker.Checker;
import io.quorate.checker.Consistency;
import io.quorate.checker.FailedCas;
import io.quorate.checker.Histories;
import io.quorate.checker.HistoryFormatException;
import io.quorate.checker.InvalidCallException;
import io.quorate.checker.Op;
import io.quorate.checker.Verdict;
import io.quorate.checker.internal.format.HistoryReader;
import io.quorate.checker.internal.format.HistoryText;
import io.quorate.checker.internal.listappend.ListAppend;
import io.quorate.checker.internal.model.ModelRegistry;
import io.quorate.cli.internal.backup.FileErrors;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.TypeConversionException;

/** Checks history files one after the other, each within the time limit. */
@Command(
    name = "check",
    description = "Check whether recorded histories are linearizable.",
    sortOptions = false,
    footer = {
      "%nExits with 0 if all are consistent, 1 on a violation, 2 on bad usage or input,",
      "and 5 if a search reached a limit.",
      "%nExamples:",
      "  quorate check history.jsonl",
      "  quorate check --html timeline.html store/latest/history.edn",
      "  quorate check --model list-append store/latest/history.edn",
      "  quorate check --model queue --consistency sequential --json runs/*.log"
    })
final class CheckCommand extends Subcommand {
  /**
   * A new JVM is slow to read even a small file, and a search needs a moment to report where it
   * stopped. Neither should use up a short time limit.
   */
  private static final Duration GRACE = Duration.ofSeconds(1);

  @Parameters(
      paramLabel = "FILE",
      arity = "1..*",
      description = "JSON Lines, or Jepsen's log, EDN or JSON; - is standard input.")
  List<Path> files = List.of();

  @Option(
      names = "--model",
      paramLabel = "NAME",
      description =
          "register, key-value, counter, queue, stack, set, mutex or list-append. Default: guessed from each file.")
  @Nullable String model;

  @Option(
      names = "--consistency",
      paramLabel = "KIND",
      description = "linearizable (the default), sequential or quiescent.")
  Consistency consistency = Consistency.LINEARIZABLE;

  @Option(
      names = "--failed-cas",
      paramLabel = "MEANING",
      converter = FailedCasConverter.class,
      description =
          "What Jepsen's :fail :cas means if it names no error: not-applied (the default), or mismatch if the comparison was made.")
  FailedCas failedCas = FailedCas.NOT_APPLIED;

  @Option(
      names = "--html",
      paramLabel = "PATH",
      description =
          "Draw a timeline into this file. With several FILEs, a directory that gets a page for each.")
  @Nullable Path html;

  @Option(
      names = "--time-limit",
      paramLabel = "DURATION",
      description = "For reading and searching each file. Default: 60s.")
  Duration timeLimit = Duration.ofSeconds(60);

  @Option(
      names = "--memory-limit",
      paramLabel = "SIZE",
      converter = ByteSizeConverter.class,
      description = "For the search. Default: 1g, and at most half of the heap.")
  long memoryLimit = 1L << 30;

  @Option(names = "--json", description = "Print one JSON object for each file.")
  boolean json;

  private final Set<String> pageNames = new HashSet<>();

  @Override
  public Integer call() {
    refuseBadOptions();
    CheckReport report = new CheckReport(terminal(), json);
    Set<Integer> statuses = new HashSet<>();
    for (Path file : files) {
      statuses.add(checkOrReportError(file, report));
    }
    return Stream.of(ExitStatus.BAD_INPUT, ExitStatus.NO, ExitStatus.UNDECIDED)
        .filter(statuses::contains)
        .findFirst()
        .orElse(ExitStatus.DONE);
  }

  /** Runs before any file is read. Making a checker tests the model's name and the limits. */
  private void refuseBadOptions() {
    boolean isListAppend = ListAppend.MODEL.equals(model);
    checker(model == null || isListAppend ? "register" : model);
    Optional<String> conflict = conflictWithListAppend();
    if (isListAppend && conflict.isPresent()) {
      throw new IllegalArgumentException(conflict.get());
    }
  }

  private Optional<String> conflictWithListAppend() {
    if (consistency != Consistency.LINEARIZABLE) {
      return Optional.of(
          "list-append is checked only for strict serializability; leave out --consistency");
    }
    return html == null
        ? Optional.empty()
        : Optional.of("list-append has no timeline; leave out --html");
  }

  private Checker<Op, Object> checker(String name) {
    return Checker.of(ModelRegistry.named(name))
        .withConsistency(consistency)
        .withTimeLimit(timeLimit)
        .withMemoryLimit(memoryLimit);
  }

  private int checkOrReportError(Path file, CheckReport report) {
    try {
      return check(file, report);
    } catch (HistoryFormatException e) {
      return report.error(file, String.valueOf(e.getMessage()));
    } catch (InvalidCallException e) {
      return report.error(file, file + ":" + e.line() + ": " + e.reason());
    } catch (IOException e) {
      return report.error(file, file + ": " + FileErrors.reasonOf(e));
    } catch (TimeoutException e) {
      return report.outOfTime(file, consistency);
    } catch (OutOfMemoryError e) {
      // Left alone, the JVM would exit with 1, which means a violation.
      return report.error(file, file + ": too large for the heap; raise -Xmx in QUORATE_JAVA_OPTS");
    }
  }

  private int check(Path file, CheckReport report) throws IOException, TimeoutException {
    // The clock starts once the text is here, since a pipe's writer may still be running its test.
    HistoryText source = load(file);
    long start = System.nanoTime();
    Duration allowed = timeLimit.plus(GRACE);
    List<Call<Op, Object>> history =
        TimeLimit.call(allowed, () -> HistoryReader.read(source, failedCas));
    String name = model != null ? model : ModelRegistry.infer(history).orElse(null);
    if (name == null) {
      return report.error(file, file + ": several models fit these calls; choose one with --model");
    }
    Duration left = allowed.minusNanos(System.nanoTime() - start);
    if (left.isNegative() || left.isZero()) {
      throw new TimeoutException();
    }
    if (name.equals(ListAppend.MODEL)) {
      Optional<String> conflict = conflictWithListAppend();
      return conflict.isPresent()
          ? report.error(file, file + ": " + conflict.get())
          : report.listAppend(file, history, TimeLimit.call(left, () -> ListAppend.check(history)));
    }
    Duration searchLimit = Comparators.min(left, timeLimit);
    Checker<Op, Object> checker = checker(name).withTimeLimit(searchLimit);
    // The search keeps its own limit, and may have a violation to report when that ends it. The
    // longer it ran, the more it has to clean up first.
    Duration longestWait = searchLimit.plus(GRACE).plus(searchLimit.dividedBy(10));
    Verdict<Op, Object> verdict = TimeLimit.call(longestWait, () -> checker.check(history));
    int status = report.verdict(file, name, history, verdict);
    if (html != null) {
      try {
        Histories.writeHtml(pageFor(file, html), file.toString(), history, verdict);
      } catch (IOException e) {
        terminal().printError("cannot write " + html + ": " + FileErrors.reasonOf(e));
        return ExitStatus.BAD_INPUT;
      }
    }
    return status;
  }

  private HistoryText load(Path file) throws IOException {
    if (file.toString().equals("-")) {
      return HistoryText.read(terminal().in(), "-");
    }
    try (InputStream in = Files.newInputStream(file)) {
      return HistoryText.read(in, file.toString());
    }
  }

  private Path pageFor(Path file, Path target) throws IOException {
    if (files.size() == 1 && !Files.isDirectory(target)) {
      // "--html *.log" takes the first history for the page.
      if (Files.isRegularFile(target) && !target.toString().matches("(?is).*\\.html?")) {
        throw new IOException("it exists, and is not named like a page");
      }
      return target;
    }
    String name = String.valueOf(file.getFileName());
    for (int n = 2; !pageNames.add(name.toLowerCase(Locale.ROOT)); n++) {
      name = file.getFileName() + "-" + n;
    }
    return Files.createDirectories(target).resolve(name + ".html");
  }

  static final class FailedCasConverter implements ITypeConverter<FailedCas> {
    @Override
    public FailedCas convert(String word) {
      return switch (word.toLowerCase(Locale.ROOT)) {
        case "not-applied" -> FailedCas.NOT_APPLIED;
        case "mismatch" -> FailedCas.MISMATCH;
        default -> throw new TypeConversionException("expected not-applied or mismatch");
      };
    }
  }
}
