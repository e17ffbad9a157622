package io.quorate.bench;

import io.quorate.bench.result.Contender;
import io.quorate.bench.systems.Site;
import io.quorate.bench.workload.Sizes;
import io.quorate.bench.workload.Timing;
import io.quorate.bench.workload.Workload;
import io.quorate.client.internal.quorum.Address;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/**
 * What to run.
 *
 * @param command the command line, for the record
 * @param endpoints a running cluster to load, or none to start each system
 * @param everyNode whether faults strike each node in turn, or only the leader
 */
public record Options(
    String command,
    Set<Contender> systems,
    Set<Workload> workloads,
    Sizes sizes,
    Timing timing,
    boolean everyNode,
    int capacityKeys,
    Site site,
    List<Address> endpoints,
    Path out) {

  /** The classic construction is left out because its registers could not be deleted again. */
  public static final Set<Contender> WITH_ENDPOINTS = Set.of(Contender.QUORATE, Contender.GATEWAY);

  public Options {
    refuse(systems.isEmpty(), "--systems names nothing");
    refuse(workloads.isEmpty(), "--workloads names nothing");
    refuse(out.toString().isEmpty(), "--out is empty");
    Sizes.require("--capacity-keys", capacityKeys, 1, Sizes.MAX_KEYS);
    Sizes.require("--delay", site.delay().toMillis(), 0, 250);
    refuse(
        workloads.contains(Workload.CAPACITY) && !systems.contains(Contender.QUORATE),
        "the capacity workload needs the system quorate");
    if (workloads.contains(Workload.SCALE) && systems.contains(Contender.QUORATE)) {
      Sizes.require(
          "--keys, with the scale workload,",
          sizes.keys(),
          sizes.inFlight(),
          Sizes.MAX_KEYS / Sizes.SCALE);
    }
    if (!endpoints.isEmpty()) {
      refuse(
          !WITH_ENDPOINTS.containsAll(systems),
          "--endpoints works only for the systems quorate and gateway");
      refuse(
          workloads.stream().anyMatch(Workload::harmsNodes),
          "faults and capacity kill nodes, so they do not run with --endpoints");
      refuse(!site.delay().isZero(), "--delay does not work with --endpoints");
    }
  }

  private static void refuse(boolean condition, String why) {
    if (condition) {
      throw new IllegalArgumentException(why);
    }
  }
}
