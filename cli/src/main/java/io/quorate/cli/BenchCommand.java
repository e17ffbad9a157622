package io.quorate.cli;

import static java.util.Objects.requireNonNullElse;

import io.quorate.bench.Benchmark;
import io.quorate.bench.BenchmarkOptions;
import io.quorate.bench.result.SystemUnderTest;
import io.quorate.bench.systems.GatewayRouting;
import io.quorate.bench.systems.RunEnvironment;
import io.quorate.bench.workload.Workload;
import io.quorate.bench.workload.WorkloadSizes;
import io.quorate.bench.workload.WorkloadTiming;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.Strings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "bench",
    description = {
      "Measure Quorate beside Paxos, ZooKeeper and etcd, and write a report.",
      "Starts each system as three processes on loopback. Takes about 30 minutes."
    },
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {
      "%nExamples:",
      "  quorate bench --quick",
      "  quorate bench --systems quorate,etcd --workloads warm,reads --delay 20"
    })
final class BenchCommand extends Subcommand {
  /** The options of every node's JVM: a heap size, and those that bin/quorate gives a node. */
  private static final List<String> NODE_JVM =
      List.of(
          "-Xmx1g",
          "-XX:+IgnoreUnrecognizedVMOptions",
          "-XX:+UseTransparentHugePages",
          "-Dio.netty.leakDetection.level=disabled");

  /** The collector that bin/quorate gives a node. It is left out if the user has chosen one. */
  private static final List<String> COLLECTOR = List.of("-XX:+UseParallelGC", "-Xmn128m");

  /** In a short run, the optimising compiler would take more time than its code gives back. */
  private static final String QUICK_COMPILER = "-XX:TieredStopAtLevel=1";

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "For the results, and the nodes' data meanwhile. Default: bench-results.")
  Path out = Path.of("bench-results");

  @Option(
      names = "--quick",
      description = "A rough look in under three minutes. It understates every JVM.")
  boolean quick;

  @Option(
      names = "--systems",
      split = ",",
      paramLabel = "NAME",
      description = "Of classic, quorate, gateway, paxos, zookeeper, etcd. Default: all.")
  @Nullable List<String> systems;

  @Option(
      names = "--workloads",
      split = ",",
      paramLabel = "NAME",
      description =
          "Of warm, cold, reads, ycsb-a, ycsb-b, ycsb-f, single, latency, counter, paper-cas, locks, scale, faults, capacity. Default: all but capacity.")
  @Nullable List<String> workloads;

  @Option(
      names = "--endpoints",
      paramLabel = "HOST:PORT,...",
      description = "Load this running cluster instead, under a new key prefix.")
  @Nullable String endpoints;

  @Option(
      names = "--delay",
      paramLabel = "TIME",
      converter = DurationParser.BareMillis.class,
      description =
          "Delay every link by this much in each direction. A bare number is milliseconds.")
  Duration delay = Duration.ZERO;

  @Option(names = "--keys", paramLabel = "N", description = "Default: 10000.")
  @Nullable Integer keys;

  @Option(
      names = "--in-flight",
      paramLabel = "N",
      description = "Calls at a time on those keys. Default: 64.")
  int inFlight = 64;

  @Option(
      names = "--clients",
      split = ",",
      paramLabel = "N",
      description = "Numbers of clients on one object. Default: 1,4,16,64.")
  @Nullable List<Integer> clients;

  @Option(
      names = "--contenders",
      split = ",",
      paramLabel = "N",
      description = "Numbers of clients on one lock. Default: 1,2,4,8,16.")
  @Nullable List<Integer> contenders;

  @Option(
      names = "--rate",
      paramLabel = "N",
      description = "Calls a second in the latency workload. Default: 1000.")
  int rate = 1000;

  @Option(
      names = "--capacity-keys",
      paramLabel = "N",
      description = "Keys in the capacity workload. Default: 1000000.")
  int capacityKeys = 1_000_000;

  @Option(
      names = "--warm-up",
      paramLabel = "TIME",
      description = "At most this, and at least half, for each system. Default: 180s.")
  @Nullable Duration warmUp;

  @Option(
      names = "--phase",
      paramLabel = "TIME",
      description = "The length of one repeat. Default: 1.5s.")
  @Nullable Duration phase;

  @Option(names = "--repeats", paramLabel = "N", description = "Default: 3.")
  @Nullable Integer repeats;

  @Option(
      names = "--node-jvm",
      paramLabel = "OPTION",
      description = "One more option for every node that is a JVM. May be repeated.")
  List<String> nodeJvm = new ArrayList<>();

  @Option(names = "--gateway-routing", hidden = true)
  String routing = "one";

  @Override
  public Integer call() {
    // Losing nodes is part of the plan here, and the clients' complaints would bury the results.
    System.setProperty("org.slf4j.simpleLogger.log.org.apache.zookeeper", "off");
    System.setProperty("org.slf4j.simpleLogger.log.org.apache.curator", "off");
    boolean passed =
        Benchmark.run(options(), terminal().out(), terminal().interactive()).allPassed();
    return passed ? ExitStatus.DONE : ExitStatus.NO;
  }

  private List<String> jvmOptions() {
    List<String> options = new ArrayList<>(NODE_JVM);
    if (!CollectorChoice.isMade(terminal().environment(), nodeJvm)) {
      options.addAll(COLLECTOR);
    }
    if (quick) {
      options.add(QUICK_COMPILER);
    }
    options.addAll(nodeJvm);
    return options;
  }

  private BenchmarkOptions options() {
    if (!delay.equals(Duration.ofMillis(delay.toMillis()))) {
      throw new IllegalArgumentException("--delay must be whole milliseconds");
    }
    var parsed = spec.commandLine().getParseResult();
    // QUORATE_ENDPOINTS does not count: nobody should load their cluster by accident.
    boolean running = endpoints != null && parsed.hasMatchedOption("--endpoints");
    Set<Workload> usual = EnumSet.complementOf(EnumSet.of(Workload.CAPACITY));
    usual.removeIf(workload -> running && (workload.harmsNodes() || workload == Workload.SCALE));
    if (quick) {
      usual.removeAll(Set.of(Workload.YCSB_B, Workload.YCSB_F, Workload.SCALE));
    }
    return new BenchmarkOptions(
        "quorate " + String.join(" ", parsed.originalArgs()),
        chosen(
            systems,
            SystemUnderTest.class,
            running
                ? BenchmarkOptions.SYSTEMS_FOR_ENDPOINTS
                : EnumSet.allOf(SystemUnderTest.class)),
        chosen(workloads, Workload.class, usual),
        new WorkloadSizes(
            requireNonNullElse(keys, quick ? 1000 : 10_000),
            inFlight,
            requireNonNullElse(clients, quick ? List.of(1, 8) : List.of(1, 4, 16, 64)),
            requireNonNullElse(contenders, quick ? List.of(1, 8) : List.of(1, 2, 4, 8, 16)),
            rate),
        new WorkloadTiming(
            requireNonNullElse(warmUp, Duration.ofSeconds(quick ? 4 : 180)),
            requireNonNullElse(phase, Duration.ofMillis(quick ? 400 : 1500)),
            requireNonNullElse(repeats, quick ? 1 : 3)),
        !quick,
        capacityKeys,
        new RunEnvironment(
            jvmOptions(), delay, named(routing, GatewayRouting.class), Main.class.getName()),
        running ? Address.parseAll(String.valueOf(endpoints)) : List.of(),
        out);
  }

  private static <E extends Enum<E>> Set<E> chosen(
      @Nullable List<String> names, Class<E> type, Set<E> usual) {
    return names == null
        ? usual
        : names.stream().map(name -> named(name, type)).collect(Collectors.toSet());
  }

  private static <E extends Enum<E>> E named(String name, Class<E> type) {
    List<E> all = List.of(type.getEnumConstants());
    List<String> names =
        all.stream().map(e -> e.name().toLowerCase(Locale.ROOT).replace('_', '-')).toList();
    if (!names.contains(name)) {
      throw new IllegalArgumentException(
          Strings.quote(name) + " is none of " + String.join(", ", names));
    }
    return all.get(names.indexOf(name));
  }
}
