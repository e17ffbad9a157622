package io.quorate.sim.world;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.quorum.Address;
import io.quorate.client.internal.quorum.Network;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** Carries messages between hosts, as well or as badly as the weather says. */
public final class SimNetwork {
  private static final long RETRANSMIT_NANOS = MILLISECONDS.toNanos(200);
  private static final long MAX_STRAGGLE_NANOS = SECONDS.toNanos(2);

  private record Direction(String from, String to) {}

  private final Timeline timeline;
  private final Weather weather;
  private final Map<Address, SimNode> nodes = new HashMap<>();
  private final Set<Direction> cuts = new HashSet<>();
  private final StampAudit stamps = new StampAudit();
  private Tap tap = Tap.NONE;

  SimNetwork(Timeline timeline, Weather weather) {
    this.timeline = timeline;
    this.weather = weather;
  }

  /** Drops all that goes from one host to the other, and nothing that comes back. */
  public void cut(String from, String to) {
    cuts.add(new Direction(from, to));
  }

  public void mend(String from, String to) {
    cuts.remove(new Direction(from, to));
  }

  public void mendAll() {
    cuts.clear();
  }

  public void tap(Tap tap) {
    this.tap = tap;
  }

  /** Makes the node answer at an address. */
  public void route(Address address, SimNode node) {
    nodes.put(address, node);
  }

  public StampAudit stamps() {
    return stamps;
  }

  Tap tap() {
    return tap;
  }

  Network seenFrom(SimProcess process) {
    return (address, listener) ->
        new SimStream(this, timeline, weather, process, listener).connect(nodes.get(address));
  }

  /** Delivers a message any number of times, at any time. The protocols have to bear that. */
  void carry(SimProcess from, SimProcess to, double loss, Runnable deliver) {
    int copies = timeline.chance(loss) ? 0 : timeline.chance(weather.duplication) ? 2 : 1;
    for (int i = 0; i < copies; i++) {
      boolean straggles = timeline.chance(weather.stragglers);
      timeline.after(
          straggles ? timeline.between(weather.maxLatencyNanos, MAX_STRAGGLE_NANOS) : latency(),
          () -> {
            if (isOpen(from.host(), to.host())) {
              to.execute(deliver);
            }
          });
    }
  }

  /** Delivers once, as soon as the way is open, as TCP does with a stream's opening and end. */
  void signal(String from, String to, BooleanSupplier stillWanted, Runnable deliver) {
    timeline.after(
        latency(),
        () -> {
          if (isOpen(from, to)) {
            deliver.run();
          } else if (stillWanted.getAsBoolean()) {
            timeline.after(RETRANSMIT_NANOS, () -> signal(from, to, stillWanted, deliver));
          }
        });
  }

  long latency() {
    return timeline.between(weather.minLatencyNanos, weather.maxLatencyNanos);
  }

  boolean isOpen(String from, String to) {
    return cuts.isEmpty() || !cuts.contains(new Direction(from, to));
  }
}
