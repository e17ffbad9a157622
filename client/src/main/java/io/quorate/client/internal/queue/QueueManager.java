package io.quorate.client.internal.queue;

import io.quorate.client.internal.call.PendingCleanups;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.maintenance.SegmentMaintainer;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.type.queue.QueueResult;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** All of one client's calls on queues. It keeps nothing for an idle queue but a cached segment. */
public final class QueueManager {
  /** The most calls of one kind that go into one proposal. */
  static final int MAX_BATCH = 256;

  private final BackgroundCalls backgroundCalls;
  private final WatchService watches;
  private final PendingCleanups cleanups;
  private final SegmentMaintainer segmentMaintainer;
  private final SegmentCache segments = new SegmentCache();
  private final Map<String, OfferBatcher> offerBatchers = new HashMap<>();
  private final Map<String, TakeBatcher> takeBatchers = new HashMap<>();

  public QueueManager(
      EventLoop loop, Participant participant, WatchService watches, PendingCleanups cleanups) {
    this.cleanups = cleanups;
    this.backgroundCalls = new BackgroundCalls(loop, participant);
    this.watches = watches;
    this.segmentMaintainer = new SegmentMaintainer(backgroundCalls);
  }

  public void offer(String name, Operation<QueueResult<Boolean>> offer, PendingCall<Boolean> call) {
    offerBatchers
        .computeIfAbsent(name, n -> new OfferBatcher(name, this, () -> offerBatchers.remove(name)))
        .add(offer, call);
  }

  /**
   * Polls or claims. A blocking call has no delivery, because its user gets whatever it ends with.
   */
  public <T, R> void take(
      String name, TakeRequest<T, R> request, PendingCall<R> call, @Nullable Delivery<R> delivery) {
    takeBatchers
        .computeIfAbsent(name, n -> new TakeBatcher(name, this, () -> takeBatchers.remove(name)))
        .add(request, call, delivery);
  }

  public void close() {
    takeBatchers.values().forEach(TakeBatcher::close);
  }

  /** Renews, acknowledges or releases. */
  public void edit(String name, Operation<QueueResult<Boolean>> edit, PendingCall<Boolean> call) {
    step(name, edit, call, answer -> call.succeed(true), () -> {});
  }

  /**
   * Applies an operation for a call. If that fails, so does the call.
   *
   * @param last runs however the step ends
   * @return the step, which is abandoned if the call is
   */
  <R> PendingCall<?> step(
      String name,
      Operation<QueueResult<R>> operation,
      PendingCall<?> call,
      Consumer<QueueResult<R>> then,
      Runnable last) {
    PendingCall<QueueResult<R>> step =
        new PendingCall<>(
            call.deadline(),
            outcome -> {
              if (outcome instanceof Outcome.Success<QueueResult<R>> done) {
                segmentMaintainer.afterOperation(name, done.result());
                then.accept(done.result());
              } else {
                call.end(((Outcome.Failure<?>) outcome).cast());
              }
              last.run();
            });
    call.delegateTo(step);
    backgroundCalls.participant().submit(name, operation, step);
    return step;
  }

  PendingCleanups cleanups() {
    return cleanups;
  }

  EventLoop loop() {
    return backgroundCalls.loop();
  }

  BackgroundCalls backgroundCalls() {
    return backgroundCalls;
  }

  WatchService watches() {
    return watches;
  }

  SegmentMaintainer segmentMaintainer() {
    return segmentMaintainer;
  }

  SegmentCache segments() {
    return segments;
  }
}
