package io.quorate.client.internal.queue;

import io.quorate.client.internal.call.PendingCleanups;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.maintenance.SegmentMaintainer;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.type.queue.QueueResult;
import java.util.function.Consumer;

/** The parts of a client that the batchers of all its queues use, and their way to a root. */
record QueueContext(
    BackgroundCalls calls,
    WatchService watches,
    PendingCleanups cleanups,
    SegmentMaintainer segmentMaintainer,
    SegmentCache segments) {

  /** The most offers, or the most takes, that go into one proposal. */
  static final int MAX_BATCH = 256;

  EventLoop loop() {
    return calls.loop();
  }

  /**
   * Applies an operation to a queue's root, as one step of a user's call. If the step fails, so
   * does the call.
   *
   * @param onEnd runs last, however the step ends
   * @return the step, which is aborted if the call is
   */
  <R> PendingCall<QueueResult<R>> step(
      String name,
      Operation<QueueResult<R>> operation,
      PendingCall<?> call,
      Consumer<QueueResult<R>> onSuccess,
      Runnable onEnd) {
    PendingCall<QueueResult<R>> step =
        new PendingCall<>(
            call.deadline(),
            outcome -> {
              outcome.match(
                  result -> {
                    segmentMaintainer.afterOperation(name, result);
                    onSuccess.accept(result);
                  },
                  failure -> call.end(failure.cast()));
              onEnd.run();
            });
    call.delegateTo(step);
    calls.participant().submit(name, operation, step);
    return step;
  }
}
