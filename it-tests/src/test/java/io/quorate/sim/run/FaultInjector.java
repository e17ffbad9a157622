package io.quorate.sim.run;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimConditions;
import io.quorate.sim.world.SimNode;
import io.quorate.sim.world.SimProcess;
import io.quorate.sim.world.Timeline;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Injects a run's faults at random times, and at the end heals just one majority. */
final class FaultInjector {
  private static final long MILLI = MILLISECONDS.toNanos(1);

  private final World world;
  private final Timeline timeline;
  private final List<Fault> faults;
  private final RandomOperator operator;
  private final long meanGapNanos;

  private final Set<Fault> injected = EnumSet.noneOf(Fault.class);
  private boolean stopped;

  FaultInjector(World world, Set<Fault> faults, PlantedBug bug) {
    this.world = world;
    this.timeline = world.timeline();
    this.faults = List.copyOf(faults);
    this.operator = new RandomOperator(world, bug);
    // A client gets nothing done while epochs end faster than it can hear of them. That must not
    // happen in a run that has no fault but changes of members, and so allows no call to fail.
    long distance = world.conditions().maxDistanceNanos;
    this.meanGapNanos =
        timeline.logUniform(3 * MILLI, 100 * MILLI)
            + (faults.equals(Set.of(Fault.MEMBER_CHANGE)) ? 5 * distance : distance / 4);
  }

  /** To be called once the cluster has formed, and before there are clients. */
  void prepare() {
    if (faults.contains(Fault.MEMBER_CHANGE)) {
      operator.addSpares();
    }
  }

  void start() {
    if (!faults.isEmpty()) {
      injectLater();
    }
  }

  Set<Fault> injected() {
    return injected;
  }

  /**
   * Stops injecting, and heals one majority. The faults of the other nodes, wrong clocks and paused
   * clients all stay.
   */
  void healOneMajority() {
    stopped = true;
    SimConditions conditions = world.conditions();
    conditions.requestLoss = conditions.replyLoss = conditions.stragglerShare = 0;
    heal(operator.majority());
  }

  void healAll() {
    heal(world.nodes());
    world.nodes().forEach(node -> node.process().setClockSkew(Duration.ZERO));
  }

  private void heal(Collection<SimNode> nodes) {
    for (SimNode node : nodes) {
      node.start();
      node.process().resume();
      nodes.forEach(other -> world.network().heal(node.id(), other.id()));
      for (SimClient client : world.clients()) {
        world.network().heal(client.host(), node.id());
        world.network().heal(node.id(), client.host());
      }
    }
  }

  private void injectLater() {
    later(
        timeline.random().nextLong(2 * meanGapNanos),
        () -> {
          Fault fault = timeline.oneOf(faults);
          inject(fault);
          injectLater();
        });
  }

  private void inject(Fault fault) {
    SimConditions conditions = world.conditions();
    SimNode node = timeline.oneOf(world.nodes());
    SimClient client = timeline.oneOf(world.clients());
    injected.add(fault);
    switch (fault) {
      case LOSS -> {
        conditions.requestLoss = timeline.oneOf(List.of(0.0, 0.05, 0.3));
        conditions.replyLoss = timeline.oneOf(List.of(0.0, 0.05, 0.3));
      }
      case DUPLICATION -> conditions.duplicationShare = timeline.random().nextDouble(0.5);
      case STRAGGLERS -> conditions.stragglerShare = timeline.random().nextDouble(0.3);
      case PARTITION -> partition();
      case ONE_WAY_PARTITION -> {
        boolean outward = timeline.chance(0.5);
        String other = timeline.chance(0.3) ? timeline.oneOf(world.nodes()).id() : client.host();
        cutForAWhile(outward ? other : node.id(), outward ? node.id() : other, faultDuration());
      }
      case NODE_PAUSE -> pause(node.process());
      case NODE_CRASH -> crash(node);
      case POWER_CUT -> world.nodes().forEach(this::crash);
      case EMPTIED_DISK -> emptyDisk(node);
      case CLIENT_PAUSE -> pause(client.process());
      case CLIENT_CRASH -> client.process().kill();
      case CLOCK_JUMP -> {
        long jump = timeline.logUniform(MILLI, Duration.ofHours(10).toNanos());
        (timeline.chance(0.2) ? node.process() : client.process())
            .setClockSkew(Duration.ofNanos(timeline.chance(0.5) ? jump : -jump));
      }
      case MEMBER_CHANGE -> operator.changeMembers();
      case NODE_MOVE -> operator.move(node);
      case HELPER_LOSS -> loseHelper(client);
      case SHORT_DEADLINES, EARLY_PURGES -> {} // These are chosen at the start.
    }
  }

  private void loseHelper(SimClient client) {
    SimNode helper = world.node(timeline.chance(0.8) ? 0 : 1 % world.nodes().size());
    long nanos = timeline.logUniform(50 * MILLI, 1000 * MILLI);
    switch (timeline.random().nextInt(5)) {
      case 0 -> crash(helper);
      case 1 -> cutForAWhile(helper.id(), client.host(), nanos);
      case 2 -> cutForAWhile(client.host(), helper.id(), nanos);
      case 3 ->
          world.nodes().stream()
              .filter(node -> node != helper)
              .forEach(node -> cutForAWhile(node.id(), helper.id(), nanos));
      default -> {
        SimProcess process = helper.process();
        process.pause();
        later(nanos, process::resume);
      }
    }
  }

  /** Splits all hosts into two sides. */
  private void partition() {
    Map<Boolean, List<String>> sides =
        Stream.concat(
                world.nodes().stream().map(SimNode::id),
                world.clients().stream().map(SimClient::host))
            .collect(Collectors.partitioningBy(host -> timeline.chance(0.5)));
    long nanos = faultDuration();
    List<String> nodes = world.nodes().stream().map(SimNode::id).toList();
    for (String one : sides.get(true)) {
      for (String other : sides.get(false)) {
        if (nodes.contains(one) || nodes.contains(other)) {
          cutForAWhile(one, other, nanos);
          cutForAWhile(other, one, nanos);
        }
      }
    }
  }

  private void cutForAWhile(String from, String to, long nanos) {
    world.network().cut(from, to);
    later(nanos, () -> world.network().heal(from, to));
  }

  private void pause(SimProcess process) {
    process.pause();
    later(faultDuration(), process::resume);
  }

  private void crash(SimNode node) {
    node.crash();
    later(faultDuration(), node::start);
  }

  private void emptyDisk(SimNode node) {
    if (operator.tryEmptyDisk(node)) {
      later(faultDuration(), node::start);
    }
  }

  private long faultDuration() {
    return timeline.logUniform(MILLI / 2, 20 * meanGapNanos);
  }

  private void later(long nanos, Runnable action) {
    timeline.schedule(
        nanos,
        () -> {
          if (!stopped) {
            action.run();
          }
        });
  }
}
