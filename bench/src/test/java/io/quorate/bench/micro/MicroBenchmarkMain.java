package io.quorate.bench.micro;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * Runs the benchmarks on 1, 2 and 8 threads, and prints how {@code SharedObject.local} compares.
 * The arguments are JMH's own. Only ratios within one run mean much.
 */
public final class MicroBenchmarkMain {
  private static final List<Integer> THREADS = List.of(1, 2, 8);
  private static final List<String> WORKLOADS = List.of("counter", "map", "read");

  private record Score(
      String workload, int threads, Implementation implementation, double perMicro, double bytes) {
    static Score of(RunResult result) {
      return new Score(
          result.getPrimaryResult().getLabel(),
          result.getParams().getThreads(),
          Implementation.valueOf(result.getParams().getParam("contender")),
          result.getPrimaryResult().getScore(),
          result.getSecondaryResults().get("gc.alloc.rate.norm").getScore());
    }
  }

  private final List<Score> scores = new ArrayList<>();

  private MicroBenchmarkMain() {}

  public static void main(String[] args) throws CommandLineOptionException, RunnerException {
    CommandLineOptions given = new CommandLineOptions(args);
    MicroBenchmarkMain ratios = new MicroBenchmarkMain();
    for (int threads :
        given.getThreads().hasValue() ? List.of(given.getThreads().get()) : THREADS) {
      System.out.println("Measuring on " + threads + (threads == 1 ? " thread" : " threads"));
      ratios.measure(given, threads);
    }
    ratios.printThroughput();
    ratios.printRatios();
  }

  private void measure(CommandLineOptions given, int threads) throws RunnerException {
    OptionsBuilder options = new OptionsBuilder();
    options
        .parent(given)
        .threads(threads)
        .addProfiler(GCProfiler.class)
        .shouldFailOnError(true)
        .verbosity(given.verbosity().orElse(VerboseMode.SILENT));
    new Runner(options.build()).run().forEach(result -> scores.add(Score.of(result)));
  }

  private void printThroughput() {
    print(
        "%nCalls per microsecond, all threads together (Java %s, %d processors)%n%-16s",
        Runtime.version(), Runtime.getRuntime().availableProcessors(), "threads");
    for (Implementation implementation : Implementation.values()) {
      print("%16s", implementation.name().toLowerCase(Locale.ROOT));
    }
    for (String workload : WORKLOADS) {
      for (int threads : scores.stream().map(Score::threads).distinct().toList()) {
        print("%n%-12s%4d", workload, threads);
        for (Implementation implementation : Implementation.values()) {
          find(workload, threads, implementation)
              .ifPresentOrElse(s -> print("%16.2f", s.perMicro()), () -> print("%16s", "-"));
        }
      }
    }
    print("%n%n");
  }

  private void printRatios() {
    for (Score local :
        scores.stream().filter(s -> s.implementation() == Implementation.LOCAL).toList()) {
      print("%-8s on %d: ", local.workload(), local.threads());
      if (local.workload().equals("read")) {
        find("read", 1, Implementation.LOCAL)
            .ifPresent(one -> print("%.2f times one thread's rate, ", ratio(local, one)));
      } else if (local.threads() == 1) {
        find(local.workload(), 1, Implementation.UPDATE_AND_GET)
            .ifPresent(cas -> print("%.2f times the cost of updateAndGet, ", ratio(cas, local)));
      } else {
        find(local.workload(), local.threads(), Implementation.REENTRANT_LOCK)
            .ifPresent(lock -> print("%.2f times the rate of ReentrantLock, ", ratio(local, lock)));
      }
      print("%.0f bytes a call%n", local.bytes());
    }
  }

  private Optional<Score> find(String workload, int threads, Implementation implementation) {
    return scores.stream()
        .filter(s -> s.workload().equals(workload))
        .filter(s -> s.threads() == threads && s.implementation() == implementation)
        .findFirst();
  }

  private static double ratio(Score numerator, Score denominator) {
    return numerator.perMicro() / denominator.perMicro();
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  private static void print(String format, Object... arguments) {
    System.out.printf(Locale.ROOT, format, arguments);
  }
}
