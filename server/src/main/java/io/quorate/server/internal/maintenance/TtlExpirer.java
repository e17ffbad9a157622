package io.quorate.server.internal.maintenance;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import java.util.function.LongConsumer;

/**
 * Deletes objects whose time to live has run out. It only has to read such an object, because any
 * operation commits the expiry that it finds.
 */
final class TtlExpirer {
  private static final long MICROS_PER_RANK = 250_000;
  private static final long RETRY_MICROS = 1_000_000;
  private static final long NEVER = 0;
  private static final Operation<Long> READ_EXPIRY = Command.READ_STATE.map(ObjectState::expiresAt);

  private final BackgroundCalls calls;
  private final MaintenanceDelays delays;
  private final BoundedDelayQueue due;
  private boolean running;

  TtlExpirer(BackgroundCalls calls, MaintenanceDelays delays, LongConsumer onDropped) {
    this.calls = calls;
    this.delays = delays;
    this.due = new BoundedDelayQueue(calls.loop(), this::expire, onDropped);
  }

  void start() {
    running = true;
  }

  void stop() {
    running = false;
    due.clear();
  }

  void cancel(String name) {
    due.remove(name);
  }

  void schedule(String name, long expiresAt) {
    if (expiresAt != NEVER && running) {
      long wait = Math.max(0, delays.microsUntil(expiresAt));
      due.put(name, wait + delays.rankFor(name) * MICROS_PER_RANK);
    }
  }

  private void expire(String name, Runnable then) {
    calls.run(
        name,
        READ_EXPIRY,
        outcome -> {
          if (!due.contains(name)) {
            schedule(name, outcome.fold(expiresAt -> expiresAt, this::retryTime));
          }
          then.run();
        });
  }

  private long retryTime(Outcome.Failure<Long> failure) {
    return switch (failure.kind()) {
      case THROWN -> NEVER; // The object is unreadable until somebody writes it again.
      case NOT_APPLIED, DENIED, UNKNOWN -> calls.loop().wallMicros() + RETRY_MICROS;
    };
  }
}
