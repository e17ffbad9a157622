package io.quorate.bench.result;

import static io.quorate.bench.result.Ratio.Unit.MILLIS;
import static io.quorate.bench.result.Ratio.Unit.PER_SECOND;
import static io.quorate.bench.result.Ratio.Unit.ROUND_TRIPS;
import static io.quorate.bench.result.Ratio.Unit.SHARE;
import static io.quorate.bench.result.SystemUnderTest.CLASSIC;
import static io.quorate.bench.result.SystemUnderTest.GATEWAY;
import static io.quorate.bench.result.SystemUnderTest.PAXOS;
import static io.quorate.bench.result.SystemUnderTest.QUORATE;

import io.quorate.bench.result.Ratio.Comparison;
import io.quorate.bench.result.Ratio.Unit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compares Quorate's figures with those that the other systems had with as many clients. */
final class Ratios {
  private interface Figure extends Function<SystemResult, Optional<Double>> {}

  private final List<SystemResult> systems;
  private final List<Ratio> rows = new ArrayList<>();

  private Ratios(List<SystemResult> systems) {
    this.systems = systems;
  }

  /** Returns a ratio for each row in which Quorate's own figure was measured. */
  static List<Ratio> of(List<SystemResult> systems) {
    Ratios ratios = new Ratios(systems);
    for (SystemResult system : systems) {
      if (system.system() == QUORATE) {
        ratios.addSdkRows(system);
      } else if (system.system() == GATEWAY) {
        ratios.addRates(system, Scenario.UPDATES, "Updates through the gateway, %s");
        ratios.addRates(system, Scenario.READS, "Reads through the gateway, %s");
        ratios.addRates(system, Scenario.COUNTER, "One counter through the gateway, %s");
      }
    }
    return List.copyOf(ratios.rows);
  }

  private void addSdkRows(SystemResult ours) {
    addRates(ours, Scenario.UPDATES, "Updates, %s");
    addRates(ours, Scenario.READS, "Reads, %s");
    addRates(ours, Scenario.WARM, "Warm updates");
    addRates(ours, Scenario.COLD, "Cold updates");
    addRates(ours, Scenario.ONE_KEY, "One key, %s; peers by blind write");
    addRates(ours, Scenario.COUNTER, "One counter, %s; peers by blind write");
    addRates(ours, Scenario.OBJECT, "One user's object, %s; peers by CAS loop");
    addLatency(ours, Scenario.SINGLE_SHARED);
    addLatency(ours, Scenario.SINGLE);
    addLatency(ours, Scenario.SOLE_WRITER);
    addLatency(ours, Scenario.LONE_READ);
    addRates(ours, Scenario.LOCKS, "Lock hand-overs, %s");
    addLatency(ours, Scenario.LIST);
    addLatency(ours, Scenario.CONSISTENT_READ);
    addRates(ours, Scenario.TRANSFERS, "Transfers, many accounts, %s");
    addRates(ours, Scenario.CONTENDED_TRANSFERS, "Transfers, 10 accounts, %s");
    addLatency(ours, Scenario.SINGLE_TRANSFER);
    add(ours, "Longest pause during a backup", MILLIS, backup(BackupTrial::pauseMillis));
    add(ours, "Longest pause before that backup", MILLIS, backup(BackupTrial::usualPauseMillis));
    add(ours, "Longest pause at a fault", MILLIS, Ratios::pause);
    ours.delayed().stream().filter(Measurement::usable).forEach(m -> addDelayedRate(ours, m));
    add(
        ours,
        "Warm updates kept at 10 times the keys",
        SHARE,
        rateRatio(Scenario.MANY_UPDATES, Scenario.FEW_UPDATES));
    add(
        ours,
        "Reads kept at 10 times the keys",
        SHARE,
        rateRatio(Scenario.MANY_READS, Scenario.FEW_READS));
  }

  /** Adds a row for each number of clients, which takes the place of a {@code %s} in its name. */
  private void addRates(SystemResult ours, Scenario scenario, String work) {
    for (Measurement m : ours.all(scenario)) {
      add(
          ours,
          work.replace("%s", m.clients() + (m.clients() == 1 ? " client" : " clients")),
          PER_SECOND,
          system ->
              system.find(system.system().counterpartOf(scenario), m.clients()).map(Ratios::rate));
    }
  }

  private void addDelayedRate(SystemResult ours, Measurement load) {
    add(
        ours,
        load.title() + ", " + load.roundTripMillis() + " ms round trip",
        PER_SECOND,
        system ->
            system.delayed().stream()
                .filter(m -> m.scenario() == system.system().counterpartOf(load.scenario()))
                .filter(m -> m.clients() == load.clients() && m.usable())
                .findFirst()
                .map(Ratios::rate));
  }

  private void addLatency(SystemResult ours, Scenario scenario) {
    String work = scenario.title() + ", median";
    add(ours, work, MILLIS, system -> system.first(scenario).map(m -> m.medianMillis().median()));
    add(
        ours,
        scenario.title() + ", in round trips",
        ROUND_TRIPS,
        system ->
            system
                .first(scenario)
                .filter(m -> m.roundTripMillis() > 0)
                .map(Measurement::medianRoundTrips));
  }

  private void add(SystemResult ours, String work, Unit unit, Figure figure) {
    figure
        .apply(ours)
        .map(
            own ->
                new Ratio(
                    work,
                    unit,
                    own,
                    best(SystemUnderTest::isPeer, unit, figure, own),
                    best(PAXOS::equals, unit, figure, own),
                    best(CLASSIC::equals, unit, figure, own)))
        .ifPresent(rows::add);
  }

  private @Nullable Comparison best(
      Predicate<SystemUnderTest> among, Unit unit, Figure figure, double ours) {
    Comparator<Comparison> rising = Comparator.comparingDouble(Comparison::figure);
    return systems.stream()
        .filter(system -> among.test(system.system()))
        .flatMap(system -> comparison(system, figure, ours))
        .max(unit.lowerIsBetter() ? rising.reversed() : rising)
        .orElse(null);
  }

  private static Stream<Comparison> comparison(SystemResult system, Figure figure, double ours) {
    return figure.apply(system).stream()
        .filter(theirs -> theirs > 0)
        .map(theirs -> new Comparison(system.system(), theirs, ours / theirs));
  }

  private static double rate(Measurement m) {
    return m.perSecond().median();
  }

  private static Figure backup(Function<BackupTrial, Double> figure) {
    return system ->
        Optional.ofNullable(system.backup()).filter(trial -> trial.check().passed()).map(figure);
  }

  /** One of a system's rates as a part of another. */
  private static Figure rateRatio(Scenario part, Scenario whole) {
    return system ->
        system
            .first(whole)
            .map(Ratios::rate)
            .filter(all -> all > 0)
            .flatMap(all -> system.first(part).map(some -> rate(some) / all));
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
