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
      "Starts each system as three processes on loopback. Takes about half an hour."
    },
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {
      "%nExamples:",
      "  quorate bench --quick",
      "  quorate bench --systems quorate,etcd --workloads updates --clients 16",
      "  quorate bench --workloads single --delay 10"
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

  private static final Set<Workload> QUICK_WORKLOADS =
      Set.of(Workload.UPDATES, Workload.READS, Workload.COUNTER);

  private static final Set<Workload> FULL_WORKLOADS =
      Set.of(
          Workload.UPDATES,
          Workload.READS,
          Workload.SINGLE,
          Workload.ONE_KEY,
          Workload.COUNTER,
          Workload.OBJECT,
          Workload.LOCKS,
          Workload.LIST,
          Workload.CONSISTENT_READ,
          Workload.TRANSFERS,
          Workload.BACKUP,
          Workload.FAULTS,
          Workload.DELAYED);

  private static final Set<SystemUnderTest> QUICK_SYSTEMS =
      Set.of(SystemUnderTest.QUORATE, SystemUnderTest.ZOOKEEPER, SystemUnderTest.ETCD);

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "For the results, and the nodes' data meanwhile. Default: bench-results.")
  Path out = Path.of("bench-results");

  @Option(
      names = "--quick",
      description =
          "Only updates, reads and a counter with 16 clients, beside ZooKeeper and etcd. Takes about four minutes.")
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
          "Of updates, reads, single, one-key, counter, object, locks, list, consistent-read, transfers, backup, faults, delayed, which are the default, and warm, cold, ycsb-a, ycsb-b, ycsb-f, latency, paper-cas, scale, capacity.")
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
  int keys = 10_000;

  @Option(
      names = "--in-flight",
      paramLabel = "N",
      description = "Calls at a time, of all clients together. Default: 64.")
  int inFlight = 64;

  @Option(
      names = "--clients",
      split = ",",
      paramLabel = "N",
      description =
          "Numbers of clients. Default: 1,16,64 on shared keys, and 16 on one object and in transfers.")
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
      description =
          "How long each system is loaded first. etcd and classic get a fifth of it. Default: 180s.")
  @Nullable Duration warmUp;

  @Option(
      names = "--phase",
      paramLabel = "TIME",
      description = "The length of one repeat. Default: 1s.")
  Duration phase = Duration.ofSeconds(1);

  @Option(names = "--repeats", paramLabel = "N", description = "Default: 3.")
  int repeats = 3;

  @Option(
      names = "--node-jvm",
      paramLabel = "OPTION",
      description = "One more option for every node that is a JVM. May be repeated.")
  List<String> nodeJvm = new ArrayList<>();

  @Option(names = "--gateway-routing", hidden = true)
  String routing = "one";

  /** The first release also took "home", and no node is any name's home now. */
  private GatewayRouting gatewayRouting() {
    return routing.equals("home") ? GatewayRouting.ONE : named(routing, GatewayRouting.class);
  }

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
    List<Integer> headline = List.of(WorkloadSizes.HEADLINE_CLIENTS);
    return new BenchmarkOptions(
        "quorate " + String.join(" ", parsed.originalArgs()),
        chosen(systems, SystemUnderTest.class, usualSystems(running)),
        chosen(workloads, Workload.class, usualWorkloads(running)),
        workloads != null,
        new WorkloadSizes(
            keys,
            inFlight,
            requireNonNullElse(clients, quick ? headline : List.of(1, 16, 64)),
            requireNonNullElse(clients, headline),
            requireNonNullElse(contenders, quick ? List.of(1, 8) : List.of(1, 2, 4, 8, 16)),
            rate),
        new WorkloadTiming(
            requireNonNullElse(warmUp, Duration.ofSeconds(quick ? 70 : 180)), phase, repeats),
        !quick,
        capacityKeys,
        new RunEnvironment(jvmOptions(), delay, gatewayRouting(), Main.class.getName()),
        running ? Address.parseAll(String.valueOf(endpoints)) : List.of(),
        out);
  }

  private Set<SystemUnderTest> usualSystems(boolean running) {
    if (running) {
      return BenchmarkOptions.SYSTEMS_FOR_ENDPOINTS;
    }
    return quick ? QUICK_SYSTEMS : EnumSet.allOf(SystemUnderTest.class);
  }

  private Set<Workload> usualWorkloads(boolean running) {
    Set<Workload> usual = EnumSet.copyOf(quick ? QUICK_WORKLOADS : FULL_WORKLOADS);
    usual.removeIf(workload -> running && (workload.harmsNodes() || workload == Workload.BACKUP));
    if (running || !delay.isZero()) {
      usual.remove(Workload.DELAYED);
    }
    if (!delay.isZero()) {
      // This workload has the rows that count round trips.
      usual.add(Workload.SINGLE);
    }
    return usual;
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
