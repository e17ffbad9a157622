package io.quorate.sim.world;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.quorum.Transport;
import io.quorate.client.internal.wire.Address;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;

/**
 * Carries messages between hosts, with the delays, losses and duplicates that {@link SimConditions}
 * sets.
 */
public final class SimNetwork {
  private static final long RETRANSMIT_NANOS = MILLISECONDS.toNanos(200);
  private static final long MAX_STRAGGLE_NANOS = SECONDS.toNanos(2);

  private record Direction(String from, String to) {}

  private final Timeline timeline;
  private final SimConditions conditions;
  private final Map<Address, SimNode> nodes = new HashMap<>();
  private final Set<Direction> cuts = new HashSet<>();
  private final Map<String, Long> clientDelays = new HashMap<>();
  private long delayBetweenNodes;
  private final StampChecker stampChecker = new StampChecker();
  private MessageInterceptor interceptor = MessageInterceptor.NONE;

  SimNetwork(Timeline timeline, SimConditions conditions) {
    this.timeline = timeline;
    this.conditions = conditions;
  }

  /** Adds this much to a round trip between the client and any node. */
  public void setDistance(SimClient client, Duration roundTrip) {
    clientDelays.put(client.host(), roundTrip.toNanos() / 2);
  }

  /** Adds this much to a round trip between two nodes. */
  public void setDistanceBetweenNodes(Duration roundTrip) {
    delayBetweenNodes = roundTrip.toNanos() / 2;
  }

  /** Drops all that goes from one host to the other, and nothing that comes back. */
  public void cut(String from, String to) {
    cuts.add(new Direction(from, to));
  }

  public void heal(String from, String to) {
    cuts.remove(new Direction(from, to));
  }

  public void healAll() {
    cuts.clear();
  }

  public void interceptor(MessageInterceptor interceptor) {
    this.interceptor = interceptor;
  }

  /** Makes the node answer at an address. */
  public void route(Address address, SimNode node) {
    nodes.put(address, node);
  }

  public StampChecker stampChecker() {
    return stampChecker;
  }

  MessageInterceptor interceptor() {
    return interceptor;
  }

  Transport transportFor(SimProcess process) {
    return (address, listener) ->
        new SimStream(this, timeline, conditions, process, listener).connect(nodes.get(address));
  }

  /**
   * Delivers a message once, twice or never, and in any order. The protocols have to tolerate that.
   */
  void sendUnreliably(SimProcess from, SimProcess to, double loss, Runnable deliver) {
    int copies = timeline.chance(loss) ? 0 : timeline.chance(conditions.duplicationShare) ? 2 : 1;
    for (int i = 0; i < copies; i++) {
      boolean straggles = timeline.chance(conditions.stragglerShare);
      timeline.schedule(
          delay(from.host(), to.host()) + (straggles ? straggle() : latency()),
          () -> {
            if (isOpen(from.host(), to.host())) {
              to.execute(deliver);
            }
          });
    }
  }

  /** Delivers once, retransmitting until the link is open, as TCP does. */
  void sendReliably(String from, String to, BooleanSupplier stillWanted, Runnable deliver) {
    timeline.schedule(
        delay(from, to) + latency(),
        () -> {
          if (isOpen(from, to)) {
            deliver.run();
          } else if (stillWanted.getAsBoolean()) {
            timeline.schedule(RETRANSMIT_NANOS, () -> sendReliably(from, to, stillWanted, deliver));
          }
        });
  }

  /**
   * Like {@link #sendReliably}, but each loss costs a retransmission, and some messages straggle.
   */
  void sendWithRetransmissions(
      String from, String to, double loss, BooleanSupplier stillWanted, Runnable deliver) {
    long late =
        timeline.chance(loss)
            ? RETRANSMIT_NANOS
            : timeline.chance(conditions.stragglerShare) ? straggle() : 0;
    timeline.schedule(late, () -> sendReliably(from, to, stillWanted, deliver));
  }

  private long straggle() {
    return timeline.logUniform(conditions.maxLatencyNanos, MAX_STRAGGLE_NANOS);
  }

  private long delay(String from, String to) {
    boolean betweenNodes = from.startsWith("n") && to.startsWith("n") && !from.equals(to);
    return betweenNodes
        ? delayBetweenNodes
        : clientDelays.getOrDefault(from, 0L) + clientDelays.getOrDefault(to, 0L);
  }

  long latency() {
    return timeline.logUniform(conditions.minLatencyNanos, conditions.maxLatencyNanos);
  }

  boolean isOpen(String from, String to) {
    return cuts.isEmpty() || !cuts.contains(new Direction(from, to));
  }
}
