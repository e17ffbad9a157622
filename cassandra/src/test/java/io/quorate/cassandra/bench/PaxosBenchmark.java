package io.quorate.cassandra.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import io.quorate.cassandra.bench.Load.Job;
import io.quorate.cassandra.cluster.CassandraCluster;
import io.quorate.cassandra.cluster.CassandraNode;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Quorate on Cassandra beside Cassandra's own Paxos, on the same three nodes and session. */
public final class PaxosBenchmark {
  private static final List<Load> LOADS =
      List.of(
          new Load(Job.WARM, 1, 32),
          new Load(Job.WARM, 32, 32),
          new Load(Job.WARM, 1, 1),
          new Load(Job.COLD, 1, 32),
          new Load(Job.READ, 1, 32),
          new Load(Job.HOT, 1, 32),
          new Load(Job.HOT, 4, 32),
          new Load(Job.HOT, 32, 32));

  /**
   * The number of runs that are discarded. The nodes' compilers need this long on a small machine.
   */
  private static final int WARM_UP = 3;

  private final CassandraCluster cluster;
  private final CqlSession session;

  private PaxosBenchmark(CassandraCluster cluster, CqlSession session) {
    this.cluster = cluster;
    this.session = session;
  }

  public static void main(String[] args) throws IOException {
    if (args.length > 2 || !Stream.of(args).allMatch(arg -> arg.matches("[1-9][0-9]{0,2}"))) {
      System.err.println("Usage: cassandra/benchmark [SECONDS_PER_RUN [RUNS]], each from 1 to 999");
      System.exit(2);
    }
    Duration time = Duration.ofSeconds(args.length > 0 ? Integer.parseInt(args[0]) : 4);
    int runs = args.length > 1 ? Integer.parseInt(args[1]) : 3;
    Map<String, Object> settings = Map.of("paxos_variant", "v2", "paxos_state_purging", "repaired");
    // On a small machine, the optimising compilers of three nodes would outlast the benchmark.
    List<String> jvm = List.of("-Xms1g", "-Xmx1g", "-XX:+UseParallelGC", "-XX:TieredStopAtLevel=1");
    System.err.println("Starting three nodes");
    try (CassandraCluster cluster = CassandraCluster.ofThree("bench", settings, jvm);
        CqlSession session = sessionOn(cluster)) {
      session.execute(LightweightTransactions.TABLE);
      System.out.writeBytes(
          Report.of(new PaxosBenchmark(cluster, session).measure(time, runs)).getBytes(UTF_8));
      System.out.flush();
    }
  }

  /** Under protocol v5, the driver can fail to decode a transaction's time-out, and hangs up. */
  private static CqlSession sessionOn(CassandraCluster cluster) {
    return cluster
        .session(config -> config.withString(DefaultDriverOption.PROTOCOL_VERSION, "V4"))
        .build();
  }

  /** The systems take turns, and each pass covers all loads, so that drift favours neither. */
  private List<Report.Row> measure(Duration time, int runs) {
    System.err.println("Warming up");
    runBoth(rowFor(LOADS.get(0)), time.multipliedBy(WARM_UP), true);
    Stream.of(Job.COLD, Job.READ, Job.HOT)
        .forEach(job -> runBoth(rowFor(new Load(job, 4, 32)), time, true));
    List<Report.Row> rows = LOADS.stream().map(PaxosBenchmark::rowFor).toList();
    for (int pass = 1; pass <= runs; pass++) {
      System.err.println("Pass " + pass + " of " + runs);
      for (Report.Row row : rows) {
        runBoth(row, time, pass % 2 == 1);
      }
    }
    return rows;
  }

  private void runBoth(Report.Row row, Duration time, boolean quorateFirst) {
    Load load = row.load();
    for (boolean ours : List.of(quorateFirst, !quorateFirst)) {
      try (BenchmarkedSystem system =
          ours
              ? new QuorateOnCassandra(session, load)
              : new LightweightTransactions(session, load)) {
        (ours ? row.quorate() : row.paxos()).add(RunResult.of(system, load, time, this::serverCpu));
      }
    }
  }

  private Duration serverCpu() {
    return cluster.nodes().stream()
        .map(CassandraNode::cpuTime)
        .reduce(Duration.ZERO, Duration::plus);
  }

  private static Report.Row rowFor(Load load) {
    return new Report.Row(load, new ArrayList<>(), new ArrayList<>());
  }
}
