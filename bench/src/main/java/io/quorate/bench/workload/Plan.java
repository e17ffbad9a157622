package io.quorate.bench.workload;

import static io.quorate.bench.result.Ratios.CROWD_CLIENTS;
import static io.quorate.bench.result.Ratios.CROWD_IN_FLIGHT;

import io.quorate.bench.load.Load;
import io.quorate.bench.load.Observer;
import io.quorate.bench.result.Scenario;
import java.util.List;
import java.util.stream.Stream;

/**
 * One load to measure.
 *
 * @param lanes the calls in flight, over all clients
 * @param rate the fixed arrival rate, or 0 for a closed loop
 */
public record Plan(Scenario scenario, int clients, int lanes, int rate) {
  /** The loads of a workload. Only a system without counters gets the CAS loop too. */
  public static List<Plan> of(Workload workload, Sizes sizes, boolean casLoop) {
    int lanes = sizes.inFlight();
    return switch (workload) {
      case WARM -> List.of(new Plan(Scenario.WARM, 1, lanes, 0));
      case COLD -> List.of(new Plan(Scenario.COLD, 2, lanes, 0));
      case READS -> List.of(new Plan(Scenario.READS, 1, lanes, 0));
      case YCSB_A -> List.of(new Plan(Scenario.YCSB_A, 1, lanes, 0));
      case YCSB_B -> List.of(new Plan(Scenario.YCSB_B, 1, lanes, 0));
      case YCSB_F -> List.of(new Plan(Scenario.YCSB_F, 1, lanes, 0));
      case SINGLE -> List.of(new Plan(Scenario.SINGLE, 1, 1, 0));
      case LATENCY ->
          List.of(
              new Plan(Scenario.PACED_UPDATES, 1, lanes, sizes.rate()),
              new Plan(Scenario.PACED_READS, 1, lanes, sizes.rate()));
      case COUNTER ->
          Stream.concat(
                  counters(Scenario.COUNTER, sizes),
                  casLoop ? counters(Scenario.COUNTER_BY_CAS, sizes) : Stream.empty())
              .toList();
      case PAPER_CAS -> sweep(Scenario.PAPER_CAS, sizes).toList();
      case LOCKS ->
          sizes.contenders().stream().map(n -> new Plan(Scenario.LOCKS, n, n, 0)).toList();
      case SCALE, FAULTS, CAPACITY -> List.of();
    };
  }

  public String title() {
    return scenario.title(clients, lanes);
  }

  Job open(Fixture on) {
    return switch (scenario) {
      case WARM, SINGLE, PACED_UPDATES, FEW_UPDATES ->
          KeyJob.updates(on.warmKeys(), on.client(), lanes);
      case COLD -> KeyJob.coldUpdates(on.coldKeys(), on.clients(clients), lanes);
      case READS, PACED_READS, FEW_READS -> KeyJob.reads(on.warmKeys(), on.client(), lanes);
      case MANY_UPDATES -> KeyJob.updates(on.manyKeys(), on.client(), lanes);
      case MANY_READS -> KeyJob.reads(on.manyKeys(), on.client(), lanes);
      case YCSB_A -> KeyJob.ycsb(on.warmKeys(), on.client(), 0.5, false);
      case YCSB_B -> KeyJob.ycsb(on.warmKeys(), on.client(), 0.95, false);
      case YCSB_F -> KeyJob.ycsb(on.warmKeys(), on.client(), 0.5, true);
      case COUNTER -> new CounterJob(on.clients(clients), on.newObject());
      case COUNTER_BY_CAS -> new CasLoopJob(on.clients(clients), on.newObject(), lanes);
      case PAPER_CAS -> new PaperCasJob(on.clients(clients), on.newObject());
      case LOCKS -> new LockJob(on.newLock(clients));
    };
  }

  Load start(Job job, Observer observer) {
    return rate == 0 ? Load.closed(job, lanes, observer) : Load.open(job, lanes, rate, observer);
  }

  private static Stream<Plan> counters(Scenario scenario, Sizes sizes) {
    Plan crowd = new Plan(scenario, CROWD_CLIENTS, CROWD_IN_FLIGHT, 0);
    return Stream.concat(Stream.of(crowd), sweep(scenario, sizes));
  }

  private static Stream<Plan> sweep(Scenario scenario, Sizes sizes) {
    return sizes.clients().stream().map(clients -> new Plan(scenario, clients, clients, 0));
  }
}
