package io.quorate.construction.internal.type.queue;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import java.time.Duration;
import java.util.Optional;

/**
 * Lets a backup copy a busy queue as it was at one instant. A pin keeps the segments of that
 * instant from being freed, and holds no producer or consumer up. It is a lease, so a backup that
 * dies leaves nothing behind.
 */
public final class SegmentPins {
  public static final Duration LEASE = Duration.ofMinutes(1);

  private static final int MAX_PINS = 64;

  /**
   * A state, and the pin that keeps its segments.
   *
   * @param token 0 if the state needs no segment, and so got no pin
   */
  public record Pinned(ObjectState state, long token) {}

  private SegmentPins() {}

  /** Answers nothing if the queue has too many pins. The name need not be a queue any more. */
  public static Operation<Optional<Pinned>> pin() {
    return (state, version) -> {
      QueueState root = QueueState.decodeOrEmpty(state);
      if (!root.sealedSegments().hasNext()) {
        return Transition.to(state, Optional.of(new Pinned(state, 0)));
      }
      if (root.pins().size() >= MAX_PINS) {
        return Transition.to(state, Optional.empty());
      }
      root.pins().add(VisibilityLease.grant(LEASE.toNanos(), version));
      return Transition.to(root.toState(version), Optional.of(new Pinned(state, version)));
    };
  }

  /** Answers whether the pin was still there. */
  public static Operation<QueueResult<Boolean>> renew(long token) {
    return QueueType.edit(
        (root, version) -> {
          root.pins().replaceAll(pin -> pin.token() == token ? pin.renewedAt(version) : pin);
          return root.pins().stream().anyMatch(pin -> pin.token() == token);
        });
  }

  /** The nodes then free what was drained meanwhile. */
  public static Operation<QueueResult<Boolean>> unpin(long token) {
    return QueueType.edit((root, version) -> root.pins().removeIf(pin -> pin.token() == token));
  }
}
