package io.quorate.client.internal.register;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.internal.call.CallRequest;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.primitives.internal.Backoff;

/**
 * Waits that are measured in round trips, as the steps of a register algorithm are.
 *
 * @param name what the caller is working on, for messages
 */
public record RoundTripBackoff(EventLoop loop, QuorumClient quorum, String name) {
  /**
   * The window stops growing at the longer of these two limits, which leaves room for several laps.
   */
  private static final long MAX_WINDOW_NANOS = MILLISECONDS.toNanos(500);

  private static final int MAX_WINDOW_ROUND_TRIPS = 128;

  /**
   * A call that waits for a random time of up to so many round trips, doubled for each failure. Its
   * result is the length of one round trip, in nanoseconds.
   */
  public CallRequest<Long> random(int roundTrips, int failures) {
    return new CallRequest<>(
        name,
        0,
        call -> {
          long roundTrip = quorum.roundTripNanos();
          long max = Math.max(MAX_WINDOW_NANOS, MAX_WINDOW_ROUND_TRIPS * roundTrip);
          long window = Backoff.window(roundTrips * roundTrip, failures, max);
          long delay = Backoff.fullJitter(loop.random(), window);
          call.onCancel(loop.schedule(delay, () -> call.succeed(roundTrip)));
        });
  }
}
