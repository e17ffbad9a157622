package io.quorate.bench.result;

import static io.quorate.bench.result.Ratio.Unit.MILLIS;
import static io.quorate.bench.result.Ratio.Unit.PER_SECOND;
import static io.quorate.bench.result.Ratio.Unit.SHARE;

import io.quorate.bench.result.Ratio.Comparison;
import io.quorate.bench.result.Ratio.Target;
import io.quorate.bench.result.Ratio.Unit;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compares Quorate's figures with those of the other systems, and with the project's targets. */
public final class Ratios {
  /** The counter is compared at this many clients, with this many calls in flight among them. */
  public static final int COUNTER_CLIENTS = 16;

  public static final int COUNTER_IN_FLIGHT = 64;

  private interface Figure extends Function<SystemResult, Optional<Double>> {}

  private record Row(
      String work,
      Unit unit,
      Figure figure,
      @Nullable Target target,
      SystemUnderTest ours,
      Predicate<SystemUnderTest> peers) {

    Row(String work, Unit unit, Figure figure, @Nullable Target target) {
      this(work, unit, figure, target, SystemUnderTest.QUORATE, SystemUnderTest::isPeer);
    }
  }

  private static final List<Row> ROWS =
      List.of(
          new Row("Warm updates", PER_SECOND, rate(Scenario.WARM), new Target(3, 8.0)),
          new Row("Cold updates", PER_SECOND, rate(Scenario.COLD), new Target(1.5, 4.0)),
          new Row("Reads", PER_SECOND, rate(Scenario.READS), new Target(6, 15.0)),
          new Row(
              "One counter, peers by CAS loop",
              PER_SECOND,
              system -> exactCounter(system).map(m -> m.perSecond().median()),
              new Target(10, 100.0)),
          new Row(
              "One counter, peers by blind write",
              PER_SECOND,
              system -> contendedCounter(system, Scenario.COUNTER).map(m -> m.perSecond().median()),
              null),
          new Row(
              "One counter, slowest client's share",
              SHARE,
              system -> exactCounter(system).map(Measurement::slowestShare),
              new Target(0.25, null)),
          new Row(
              "One update at a time, median",
              MILLIS,
              system -> system.first(Scenario.SINGLE).map(m -> m.medianMillis().median()),
              new Target(1.1, 0.6)),
          new Row("Longest pause at a fault", MILLIS, Ratios::pause, new Target(0.1, null)),
          new Row(
              "Updates through the gateway",
              PER_SECOND,
              rate(Scenario.WARM),
              new Target(1, 2.0),
              SystemUnderTest.GATEWAY,
              SystemUnderTest.ETCD::equals),
          new Row(
              "Warm updates kept at 10 times the keys",
              SHARE,
              rateRatio(Scenario.MANY_UPDATES, Scenario.FEW_UPDATES),
              new Target(0.8, null)),
          new Row(
              "Reads kept at 10 times the keys",
              SHARE,
              rateRatio(Scenario.MANY_READS, Scenario.FEW_READS),
              new Target(0.8, null)));

  private Ratios() {}

  /** Returns a ratio for each row in which Quorate's own figure was measured. */
  static List<Ratio> of(List<SystemResult> systems) {
    return Stream.concat(ROWS.stream(), lockRows(systems))
        .flatMap(
            row ->
                systems.stream()
                    .filter(system -> system.system() == row.ours())
                    .flatMap(system -> row.figure().apply(system).stream())
                    .map(ours -> compare(row, ours, systems)))
        .toList();
  }

  private static Stream<Row> lockRows(List<SystemResult> systems) {
    return systems.stream()
        .filter(system -> system.system() == SystemUnderTest.QUORATE)
        .flatMap(system -> system.all(Scenario.LOCKS).stream())
        .map(Measurement::clients)
        .map(
            n ->
                new Row(
                    "Lock hand-overs, " + n + " contending",
                    PER_SECOND,
                    handOvers(n),
                    new Target(1, null)));
  }

  private static Ratio compare(Row row, double ours, List<SystemResult> systems) {
    Comparison peer = best(row, ours, systems, row.peers());
    Comparison paxos = best(row, ours, systems, SystemUnderTest.PAXOS::equals);
    Target target = row.target();
    Boolean met = null;
    if (target != null && row.unit() == SHARE) {
      met = ours >= target.must();
    } else if (target != null && peer != null) {
      met =
          row.unit().lowerIsBetter()
              ? peer.ratio() <= target.must()
              : peer.ratio() >= target.must();
    }
    return new Ratio(row.work(), row.unit(), ours, peer, paxos, target, met);
  }

  private static @Nullable Comparison best(
      Row row, double ours, List<SystemResult> systems, Predicate<SystemUnderTest> among) {
    Comparator<Comparison> rising = Comparator.comparingDouble(Comparison::figure);
    return systems.stream()
        .filter(system -> among.test(system.system()))
        .flatMap(system -> comparison(system, row.figure(), ours))
        .max(row.unit().lowerIsBetter() ? rising.reversed() : rising)
        .orElse(null);
  }

  private static Stream<Comparison> comparison(SystemResult system, Figure figure, double ours) {
    return figure.apply(system).stream()
        .filter(theirs -> theirs > 0)
        .map(theirs -> new Comparison(system.system(), theirs, ours / theirs));
  }

  private static Figure rate(Scenario scenario) {
    return system -> system.first(scenario).map(m -> m.perSecond().median());
  }

  private static Figure handOvers(int contenders) {
    return system ->
        system.all(Scenario.LOCKS).stream()
            .filter(m -> m.clients() == contenders)
            .findFirst()
            .map(m -> m.perSecond().median());
  }

  /** One of a system's rates as a part of another. */
  private static Figure rateRatio(Scenario part, Scenario whole) {
    return system ->
        rate(whole)
            .apply(system)
            .filter(all -> all > 0)
            .flatMap(all -> rate(part).apply(system).map(some -> some / all));
  }

  /**
   * The measurement of a general counter, which could also refuse an increment or add more than
   * one. For a peer that is the CAS loop, since its blind write can do neither.
   */
  private static Optional<Measurement> exactCounter(SystemResult system) {
    return contendedCounter(
        system, system.system().isPeer() ? Scenario.COUNTER_BY_CAS : Scenario.COUNTER);
  }

  private static Optional<Measurement> contendedCounter(SystemResult system, Scenario scenario) {
    return system.all(scenario).stream()
        .filter(m -> m.clients() == COUNTER_CLIENTS && m.inFlight() == COUNTER_IN_FLIGHT)
        .findFirst();
  }

  /**
   * The longest pause of all fault trials. It is unknown if a trial is missing or failed its check.
   */
  private static Optional<Double> pause(SystemResult system) {
    boolean whole =
        system.failure() == null && system.trials().stream().allMatch(t -> t.check().passed());
    return system
        .worst(FaultTrial.Fault.values())
        .filter(worst -> whole)
        .map(FaultTrial::pauseMillis);
  }
}
