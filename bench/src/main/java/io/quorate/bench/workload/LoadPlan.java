package io.quorate.bench.workload;

import io.quorate.bench.driver.Driver;
import io.quorate.bench.load.LoadGenerator;
import io.quorate.bench.load.LoadObserver;
import io.quorate.bench.result.Scenario;
import io.quorate.bench.result.SystemUnderTest;
import java.util.ArrayList;
import java.util.List;

/**
 * One load to measure.
 *
 * @param workers how many all clients have together; in a closed loop, the calls in flight
 * @param rate the fixed arrival rate, or 0 for a closed loop
 */
public record LoadPlan(Scenario scenario, int clients, int workers, int rate) {
  /**
   * The loads of a workload on a system's usual cluster.
   *
   * @param linksDelayed whether that cluster's links have a delay
   */
  public static List<LoadPlan> of(
      Workload workload, WorkloadSizes sizes, SystemUnderTest system, boolean linksDelayed) {
    int workers = sizes.inFlight();
    return switch (workload) {
      case UPDATES -> sweep(Scenario.UPDATES, sizes.clients(), workers);
      case WARM -> List.of(new LoadPlan(Scenario.WARM, 1, workers, 0));
      case COLD -> List.of(new LoadPlan(Scenario.COLD, 2, workers, 0));
      case READS -> sweep(Scenario.READS, sizes.clients(), workers);
      case YCSB_A -> List.of(new LoadPlan(Scenario.YCSB_A, 1, workers, 0));
      case YCSB_B -> List.of(new LoadPlan(Scenario.YCSB_B, 1, workers, 0));
      case YCSB_F -> List.of(new LoadPlan(Scenario.YCSB_F, 1, workers, 0));
      case SINGLE -> oneAtATime(linksDelayed);
      case LATENCY ->
          List.of(
              new LoadPlan(Scenario.PACED_UPDATES, 1, workers, sizes.rate()),
              new LoadPlan(Scenario.PACED_READS, 1, workers, sizes.rate()));
      case ONE_KEY -> sweep(Scenario.ONE_KEY, sizes.objectClients(), workers);
      case COUNTER -> sweep(Scenario.COUNTER, sizes.objectClients(), workers);
      case OBJECT -> sweep(system.counterpartOf(Scenario.OBJECT), sizes.objectClients(), workers);
      case PAPER_CAS -> sweep(Scenario.PAPER_CAS, sizes.clients(), 1);
      case LOCKS -> system.hasLock() ? sweep(Scenario.LOCKS, sizes.contenders(), 1) : List.of();
      case LIST -> system.readsManyKeys() ? List.of(alone(Scenario.LIST)) : List.of();
      case CONSISTENT_READ ->
          system.readsManyKeys() ? List.of(alone(Scenario.CONSISTENT_READ)) : List.of();
      case TRANSFERS -> system.hasTransactions() ? transfers(sizes) : List.of();
      case SCALE, BACKUP, FAULTS, DELAYED, CAPACITY -> List.of();
    };
  }

  /** A closed loop in which each client has an equal part of the calls, and at least one. */
  public static LoadPlan shared(Scenario scenario, int clients, int inFlight) {
    return new LoadPlan(scenario, clients, clients * Math.max(1, inFlight / clients), 0);
  }

  public String title() {
    return scenario.title(clients, workers);
  }

  Job open(WorkloadFixture fixture) {
    return switch (scenario) {
      case UPDATES -> KeyJob.sharedUpdates(fixture.sharedKeys(), fixture.clients(clients));
      case READS -> KeyJob.sharedReads(fixture.sharedKeys(), fixture.clients(clients));
      case ONE_KEY -> KeyJob.sharedUpdates(fixture.oneKey(), fixture.clients(clients));
      case SOLE_WRITER -> KeyJob.updates(fixture.rewrittenKeys(), fixture.client(), workers);
      case LONE_READ -> KeyJob.reads(fixture.rewrittenKeys(), fixture.secondClient(), workers);
      case WARM, SINGLE, PACED_UPDATES, FEW_UPDATES ->
          KeyJob.updates(fixture.warmKeys(), fixture.client(), workers);
      case COLD, SINGLE_SHARED ->
          KeyJob.coldUpdates(fixture.coldKeys(), fixture.clients(clients), workers);
      case PACED_READS, FEW_READS -> KeyJob.reads(fixture.warmKeys(), fixture.client(), workers);
      case MANY_UPDATES -> KeyJob.updates(fixture.manyKeys(), fixture.client(), workers);
      case MANY_READS -> KeyJob.reads(fixture.manyKeys(), fixture.client(), workers);
      case YCSB_A -> KeyJob.ycsb(fixture.warmKeys(), fixture.client(), 0.5, false);
      case YCSB_B -> KeyJob.ycsb(fixture.warmKeys(), fixture.client(), 0.95, false);
      case YCSB_F -> KeyJob.ycsb(fixture.warmKeys(), fixture.client(), 0.5, true);
      case COUNTER -> new CounterJob(fixture.newHandles(clients, Driver::counter));
      case OBJECT -> new CounterJob(fixture.newHandles(clients, Driver::countingObject));
      case COUNTER_BY_CAS -> new CasLoopJob(fixture.clients(clients), fixture.newObject(), workers);
      case PAPER_CAS -> new PaperCasJob(fixture.clients(clients), fixture.newObject());
      case LOCKS -> new LockJob(fixture.newHandles(clients, Driver::mutex));
      case LIST -> KeyJob.listings(fixture.listedKeys(), fixture.secondClient());
      case CONSISTENT_READ -> KeyJob.consistentReads(fixture.listedKeys(), fixture.secondClient());
      case TRANSFERS -> new TransferJob(fixture.manyAccounts(), fixture.clients(clients));
      case CONTENDED_TRANSFERS -> new TransferJob(fixture.fewAccounts(), fixture.clients(clients));
      case SINGLE_TRANSFER ->
          new TransferJob(fixture.manyAccounts(), List.of(fixture.secondClient()));
    };
  }

  LoadGenerator start(Job job, LoadObserver observer) {
    return rate == 0
        ? LoadGenerator.closedLoop(job, workers, observer)
        : LoadGenerator.openLoop(job, workers, rate, observer);
  }

  private static List<LoadPlan> oneAtATime(boolean linksDelayed) {
    List<LoadPlan> loads = new ArrayList<>();
    loads.add(new LoadPlan(Scenario.SINGLE_SHARED, 2, 1, 0));
    loads.add(new LoadPlan(Scenario.SINGLE, 1, 1, 0));
    if (linksDelayed) {
      loads.add(new LoadPlan(Scenario.SOLE_WRITER, 1, 1, 0));
      loads.add(new LoadPlan(Scenario.LONE_READ, 1, 1, 0));
    }
    return loads;
  }

  private static List<LoadPlan> transfers(WorkloadSizes sizes) {
    List<LoadPlan> loads = new ArrayList<>();
    loads.addAll(sweep(Scenario.TRANSFERS, sizes.objectClients(), sizes.inFlight()));
    loads.addAll(sweep(Scenario.CONTENDED_TRANSFERS, sizes.objectClients(), sizes.inFlight()));
    loads.add(alone(Scenario.SINGLE_TRANSFER));
    return loads;
  }

  private static LoadPlan alone(Scenario scenario) {
    return new LoadPlan(scenario, 1, 1, 0);
  }

  private static List<LoadPlan> sweep(Scenario scenario, List<Integer> clients, int inFlight) {
    return clients.stream().map(count -> shared(scenario, count, inFlight)).toList();
  }
}
