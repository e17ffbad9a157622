package io.quorate.client.internal.queue;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.call.CancellableResult;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.maintenance.PutBack;
import io.quorate.construction.internal.type.queue.TakeResult;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The items that one client has taken from one queue, and that have not reached a user. Those whose
 * user has stopped waiting go back into the queue, in their old places.
 */
final class UndeliveredItems {
  private static final Logger LOG = LoggerFactory.getLogger(UndeliveredItems.class);

  /** All of them may have to go back at once, and the queue's root must have room for that. */
  private static final int MAX_IN_TRANSIT = 4096;

  private final String name;
  private final QueueContext context;
  private final Runnable onChange;

  /** The items that are on their way to a future, oldest first. */
  private final Map<CancellableResult<?>, TakeResult.Item<?>> inTransit = new LinkedHashMap<>();

  /** How many items are being put back. */
  private int returning;

  UndeliveredItems(String name, QueueContext context, Runnable onChange) {
    this.name = name;
    this.context = context;
    this.onChange = onChange;
  }

  /** Follows an item until it is known whether its user got it. */
  void track(TakeResult.Item<?> item, CancellableResult<?> delivery) {
    inTransit.put(delivery, item);
    delivery.whenDecided(
        accepted -> {
          if (inTransit.remove(delivery) != null && !accepted) {
            putBack(item);
          }
          onChange.run();
        });
  }

  /**
   * Puts back the items whose futures are already done without them, ahead of {@link
   * CancellableResult#whenDecided}. A user who cancels a take and at once starts another thus gets
   * the same item, and not the one behind it.
   */
  void putBackRefused() {
    for (CancellableResult<?> delivery : List.copyOf(inTransit.keySet())) {
      if (delivery.isRefused()) {
        putBack(requireNonNull(inTransit.remove(delivery)));
      }
    }
  }

  void putBack(TakeResult.Item<?> item) {
    returning++;
    context.cleanups().begin();
    PutBack.start(name, item, context.calls(), context.segmentMaintainer(), this::onReturned);
  }

  /** Whether takes have to wait, so that they do not overtake an item that is being put back. */
  boolean blocksTakes() {
    return returning > 0 || inTransit.size() >= MAX_IN_TRANSIT;
  }

  boolean isEmpty() {
    return returning == 0 && inTransit.isEmpty();
  }

  private void onReturned(Outcome<?> outcome) {
    if (!outcome.isSuccess()) {
      LOG.warn(
          "An item that nobody received may not be back in the queue {}: {}",
          Strings.quote(name),
          Strings.escape(outcome.toString()));
    }
    returning--;
    onChange.run();
    context.cleanups().end();
  }
}
