package io.quorate.client.internal.metrics;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.HashMap;
import java.util.Map;

/** One gauge for each present member. */
final class MemberGauges {
  private static final String NAME = "quorate.member.up";

  private final MeterRegistry registry;
  private final Tags tags;
  private final Map<String, Gauge> own = new HashMap<>();
  private volatile Map<String, Boolean> up = Map.of();

  MemberGauges(MeterRegistry registry, Tags tags) {
    this.registry = registry;
    this.tags = tags;
  }

  void show(Map<String, Boolean> latest) {
    own.forEach(
        (id, gauge) -> {
          if (!latest.containsKey(id)) {
            registry.remove(gauge);
          }
        });
    own.keySet().retainAll(latest.keySet());
    up = Map.copyOf(latest);
    latest.keySet().forEach(this::register);
  }

  /** Another client with the same tags may have the gauge. We take over when that one closes. */
  private void register(String id) {
    Tags all = tags.and("member", id);
    if (!own.containsKey(id) && registry.find(NAME).tags(all).gauge() == null) {
      own.put(
          id,
          Gauge.builder(NAME, () -> up.getOrDefault(id, false) ? 1 : 0)
              .description("1 while the member votes, and is in reach from here")
              .tags(all)
              .register(registry));
    }
  }
}
