package io.quorate.bench.workload;

import static io.quorate.bench.result.Ratios.COUNTER_CLIENTS;
import static io.quorate.bench.result.Ratios.COUNTER_IN_FLIGHT;

import io.quorate.bench.load.LoadGenerator;
import io.quorate.bench.load.LoadObserver;
import io.quorate.bench.result.Scenario;
import java.util.List;
import java.util.stream.Stream;

/**
 * One load to measure.
 *
 * @param workers how many all clients have together; in a closed loop, the calls in flight
 * @param rate the fixed arrival rate, or 0 for a closed loop
 */
public record LoadPlan(Scenario scenario, int clients, int workers, int rate) {
  /** The loads of a workload. Only a system without counters gets the CAS loop too. */
  public static List<LoadPlan> of(Workload workload, WorkloadSizes sizes, boolean casLoop) {
    int workers = sizes.inFlight();
    return switch (workload) {
      case WARM -> List.of(new LoadPlan(Scenario.WARM, 1, workers, 0));
      case COLD -> List.of(new LoadPlan(Scenario.COLD, 2, workers, 0));
      case READS -> List.of(new LoadPlan(Scenario.READS, 1, workers, 0));
      case YCSB_A -> List.of(new LoadPlan(Scenario.YCSB_A, 1, workers, 0));
      case YCSB_B -> List.of(new LoadPlan(Scenario.YCSB_B, 1, workers, 0));
      case YCSB_F -> List.of(new LoadPlan(Scenario.YCSB_F, 1, workers, 0));
      case SINGLE -> List.of(new LoadPlan(Scenario.SINGLE, 1, 1, 0));
      case LATENCY ->
          List.of(
              new LoadPlan(Scenario.PACED_UPDATES, 1, workers, sizes.rate()),
              new LoadPlan(Scenario.PACED_READS, 1, workers, sizes.rate()));
      case COUNTER ->
          Stream.concat(
                  counters(Scenario.COUNTER, sizes),
                  casLoop ? counters(Scenario.COUNTER_BY_CAS, sizes) : Stream.empty())
              .toList();
      case PAPER_CAS -> sweep(Scenario.PAPER_CAS, sizes).toList();
      case LOCKS ->
          sizes.contenders().stream().map(n -> new LoadPlan(Scenario.LOCKS, n, n, 0)).toList();
      case SCALE, FAULTS, CAPACITY -> List.of();
    };
  }

  public String title() {
    return scenario.title(clients, workers);
  }

  Job open(WorkloadFixture fixture) {
    return switch (scenario) {
      case WARM, SINGLE, PACED_UPDATES, FEW_UPDATES ->
          KeyJob.updates(fixture.warmKeys(), fixture.client(), workers);
      case COLD -> KeyJob.coldUpdates(fixture.coldKeys(), fixture.clients(clients), workers);
      case READS, PACED_READS, FEW_READS ->
          KeyJob.reads(fixture.warmKeys(), fixture.client(), workers);
      case MANY_UPDATES -> KeyJob.updates(fixture.manyKeys(), fixture.client(), workers);
      case MANY_READS -> KeyJob.reads(fixture.manyKeys(), fixture.client(), workers);
      case YCSB_A -> KeyJob.ycsb(fixture.warmKeys(), fixture.client(), 0.5, false);
      case YCSB_B -> KeyJob.ycsb(fixture.warmKeys(), fixture.client(), 0.95, false);
      case YCSB_F -> KeyJob.ycsb(fixture.warmKeys(), fixture.client(), 0.5, true);
      case COUNTER -> new CounterJob(fixture.clients(clients), fixture.newObject());
      case COUNTER_BY_CAS -> new CasLoopJob(fixture.clients(clients), fixture.newObject(), workers);
      case PAPER_CAS -> new PaperCasJob(fixture.clients(clients), fixture.newObject());
      case LOCKS -> new LockJob(fixture.newLock(clients));
    };
  }

  LoadGenerator start(Job job, LoadObserver observer) {
    return rate == 0
        ? LoadGenerator.closedLoop(job, workers, observer)
        : LoadGenerator.openLoop(job, workers, rate, observer);
  }

  private static Stream<LoadPlan> counters(Scenario scenario, WorkloadSizes sizes) {
    LoadPlan contended = new LoadPlan(scenario, COUNTER_CLIENTS, COUNTER_IN_FLIGHT, 0);
    return Stream.concat(Stream.of(contended), sweep(scenario, sizes));
  }

  private static Stream<LoadPlan> sweep(Scenario scenario, WorkloadSizes sizes) {
    return sizes.clients().stream().map(clients -> new LoadPlan(scenario, clients, clients, 0));
  }
}
