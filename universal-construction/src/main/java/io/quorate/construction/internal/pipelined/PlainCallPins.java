package io.quorate.construction.internal.pipelined;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.TransactionPin;
import io.quorate.construction.internal.type.transaction.TransactionCommand;
import io.quorate.construction.internal.type.transaction.TransactionCommand.AddPin;
import io.quorate.construction.internal.type.transaction.TransactionCommand.RemovePin;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Pins names for plain calls that keep meeting intents. By the time that a far call has resolved
 * one intent, a near transaction has attached the next. With a pin, the call takes its place among
 * the transactions by age, and the younger ones wait for it.
 */
final class PlainCallPins {
  private static final long SLACK_NANOS = MILLISECONDS.toNanos(40);

  /** A pin costs two writes, so a call first waits for as long as so many updates take. */
  private static final int UPDATES_BEFORE_PIN = 4;

  /** From pinning to its end, a call takes at most about as long as so many updates. */
  private static final int UPDATES_WITH_PIN = 8;

  private final EventLoop loop;
  private final Participant participant;
  private final Map<PendingCall<?>, TransactionPin> pins = new HashMap<>();

  PlainCallPins(EventLoop loop, Participant participant) {
    this.loop = loop;
    this.participant = participant;
  }

  /**
   * Pins the name if the call has waited long.
   *
   * @param present the pin that was found beside the intent
   */
  void onIntent(String name, Invocation<?> invocation, @Nullable TransactionPin present) {
    long updateNanos = participant.updateNanos(name);
    long waited = loop.nanoTime() - invocation.submittedAt();
    if (invocation.operation().handlesMarks()
        || waited < SLACK_NANOS + UPDATES_BEFORE_PIN * updateNanos) {
      return;
    }
    PendingCall<?> call = invocation.call();
    TransactionPin pin = pins.get(call);
    if (pin == null) {
      long millis = NANOSECONDS.toMillis(SLACK_NANOS + UPDATES_WITH_PIN * updateNanos);
      pin =
          new TransactionPin(
              TransactionPin.ageOf(loop.wallMicros() - NANOSECONDS.toMicros(waited), loop.random()),
              (int) Math.min(millis, TransactionPin.MAX_WAIT_MILLIS));
      pins.put(call, pin);
      removeAtEnd(name, call, pin);
    }
    if (present == null || pin.isOlderThan(present)) {
      send(name, new AddPin(pin));
    }
  }

  /** A write is blocked by its own pin too, and need not wait for that. */
  boolean isOwn(Invocation<?> invocation, TransactionPin pin) {
    return pin.equals(pins.get(invocation.call()));
  }

  private void removeAtEnd(String name, PendingCall<?> call, TransactionPin pin) {
    if (call.hasEnded()) {
      pins.remove(call);
      send(name, new RemovePin(pin.age()));
    } else {
      loop.schedule(pin.waitNanos() / 32, () -> removeAtEnd(name, call, pin));
    }
  }

  /** Pins bear on progress alone, so a step that fails is not repeated. */
  private <R> void send(String name, TransactionCommand<R> step) {
    PendingCall.<R>within(
        loop, SECONDS.toNanos(5), call -> participant.submit(name, step, call), outcome -> {});
  }
}
