package io.quorate.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.bench.result.SystemUnderTest;
import io.quorate.bench.systems.GatewayRouting;
import io.quorate.bench.systems.RunEnvironment;
import io.quorate.bench.workload.LoadPlan;
import io.quorate.bench.workload.Workload;
import io.quorate.bench.workload.WorkloadSizes;
import io.quorate.bench.workload.WorkloadTiming;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunPlanTest {
  @Test
  void clientsShareTheCallsInFlight() {
    RunPlan plan = plan(SystemUnderTest.ETCD, true, 0, Workload.UPDATES);
    assertThat(plan.loads())
        .extracting(LoadPlan::title)
        .containsExactly("Updates, 1 x 64", "Updates, 16 x 4", "Updates, 64 x 1");
    assertThat(plan.warmUp()).extracting(LoadPlan::clients).containsExactly(1, 16);
  }

  @Test
  void eachSystemUpdatesAnObjectInItsBestWayAndRunsNoLoadTwice() {
    assertThat(plan(SystemUnderTest.QUORATE, true, 0, Workload.DELAYED).delayedLoads())
        .extracting(LoadPlan::title)
        .containsExactly(
            "One counter, 16 x 4", "One user's object, 16 x 4", "Lock hand-overs, 16 x 1");
    assertThat(plan(SystemUnderTest.ZOOKEEPER, true, 0, Workload.OBJECT).loads())
        .extracting(LoadPlan::title)
        .containsExactly("CAS loop on one key, 16 x 4");
    assertThat(plan(SystemUnderTest.PAXOS, true, 0, Workload.COUNTER, Workload.OBJECT).loads())
        .extracting(LoadPlan::title)
        .containsExactly("One counter, 16 x 4");
  }

  @Test
  void roundTripsAreCountedOnlyOverDelayedLinks() {
    assertThat(plan(SystemUnderTest.QUORATE, true, 0, Workload.SINGLE).loads()).hasSize(2);
    assertThat(plan(SystemUnderTest.QUORATE, true, 10, Workload.SINGLE).loads())
        .extracting(LoadPlan::title)
        .endsWith("A sole writer's repeated update", "A lone read");
  }

  @ParameterizedTest
  @CsvSource({
    "QUORATE, 5, true",
    "ETCD, 5, false",
    "ZOOKEEPER, 3, false",
    "PAXOS, 0, false",
    "GATEWAY, 0, false",
    "CLASSIC, 0, false"
  })
  void callsOnManyKeysRunOnlyWhereTheyAreDriven(SystemUnderTest system, int loads, boolean backup) {
    RunPlan plan =
        plan(
            system,
            true,
            0,
            Workload.LIST,
            Workload.CONSISTENT_READ,
            Workload.TRANSFERS,
            Workload.BACKUP);
    assertThat(plan.loads()).hasSize(loads).isEqualTo(plan.warmUp());
    assertThat(plan.backup()).isEqualTo(backup);
  }

  @Test
  void gatewayGetsFaultsOnlyByName() {
    assertThat(plan(SystemUnderTest.GATEWAY, false, 0, Workload.FAULTS).steps()).isZero();
    assertThat(plan(SystemUnderTest.GATEWAY, true, 0, Workload.FAULTS).plannedFaults()).hasSize(6);
  }

  private static RunPlan plan(
      SystemUnderTest system, boolean named, int delayMillis, Workload... workloads) {
    return RunPlan.of(
        system,
        new BenchmarkOptions(
            "",
            Set.of(system),
            Set.of(workloads),
            named,
            new WorkloadSizes(100, 64, List.of(1, 16, 64), List.of(16), List.of(1, 16), 1),
            new WorkloadTiming(Duration.ofSeconds(60), Duration.ofSeconds(1), 3),
            true,
            1,
            new RunEnvironment(List.of(), Duration.ofMillis(delayMillis), GatewayRouting.ONE, ""),
            List.of(),
            Path.of("unused")));
  }
}
