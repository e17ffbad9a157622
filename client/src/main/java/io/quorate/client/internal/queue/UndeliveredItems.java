package io.quorate.client.internal.queue;

import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.maintenance.PutBack;
import io.quorate.construction.internal.type.queue.TakeResult;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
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

  /** An item on its way to a future. Each is equal to itself alone. */
  private static final class InTransit {
    final TakeResult.Item<?> item;
    final BooleanSupplier refused;

    InTransit(TakeResult.Item<?> item, BooleanSupplier refused) {
      this.item = item;
      this.refused = refused;
    }
  }

  private final String name;
  private final QueueManager queues;
  private final Runnable onChange;
  private final Set<InTransit> inTransit = new LinkedHashSet<>();
  private int returning;

  UndeliveredItems(String name, QueueManager queues, Runnable onChange) {
    this.name = name;
    this.queues = queues;
    this.onChange = onChange;
  }

  /** Follows an item until it is known whether its user got it. */
  <R> void track(TakeResult.Item<?> item, R result, Delivery<R> delivery) {
    InTransit tracked = new InTransit(item, () -> delivery.hasRefused(result));
    inTransit.add(tracked);
    delivery.whenDecided(
        accepted -> {
          if (inTransit.remove(tracked) && !accepted) {
            giveBack(item);
          }
          onChange.run();
        });
  }

  /**
   * Gives back the items that are known to be refused, without waiting for the news. A user who
   * gives a take up and at once starts another thus gets the same item, and not the one behind it.
   */
  void giveBackRefused() {
    for (InTransit tracked : List.copyOf(inTransit)) {
      if (tracked.refused.getAsBoolean()) {
        inTransit.remove(tracked);
        giveBack(tracked.item);
      }
    }
  }

  void giveBack(TakeResult.Item<?> item) {
    returning++;
    queues.cleanups().begin();
    PutBack.start(
        name, item, queues.backgroundCalls(), queues.segmentMaintainer(), this::onReturned);
  }

  /** Whether this client's next takes have to wait. */
  boolean blocksTakes() {
    return returning > 0 || inTransit.size() >= MAX_IN_TRANSIT;
  }

  boolean isEmpty() {
    return returning == 0 && inTransit.isEmpty();
  }

  private void onReturned(Outcome<?> outcome) {
    if (!(outcome instanceof Outcome.Success<?>)) {
      LOG.warn(
          "An item that nobody received may not be back in the queue {}: {}",
          Strings.quote(name),
          Strings.escape(outcome.toString()));
    }
    returning--;
    onChange.run();
    queues.cleanups().end();
  }
}
