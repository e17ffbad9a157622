package io.quorate.client.internal.queue;

import io.quorate.construction.internal.type.queue.Segment;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the sealed segment that was read last from each queue. When their total weight is too high,
 * it drops those of the queues that were used least recently.
 */
final class SegmentCache {
  private static final int MAX_WEIGHT = 4 << 20;

  private final Map<String, Segment> segments = new LinkedHashMap<>(16, 0.75f, true);
  private int weight;

  @Nullable Segment get(String queue) {
    return segments.get(queue);
  }

  void put(String queue, Segment segment) {
    Segment replaced = segments.put(queue, segment);
    weight += segment.weight() - (replaced == null ? 0 : replaced.weight());
    for (Iterator<Segment> eldest = segments.values().iterator(); weight > MAX_WEIGHT; ) {
      weight -= eldest.next().weight();
      eldest.remove();
    }
  }
}
