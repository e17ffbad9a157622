package io.quorate.client.internal.queue;

import io.quorate.client.internal.call.CancellableResult;
import io.quorate.client.internal.call.PendingCleanups;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.maintenance.SegmentMaintainer;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.type.queue.QueueCommand;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Passes one client's calls on queues to each queue's batchers. For an idle queue it keeps nothing
 * but a cached segment. Its methods run on the loop.
 */
public final class QueueManager {
  private final QueueContext context;

  // A batcher removes itself once it has nothing left to do.
  private final Map<String, OfferBatcher> offerBatchers = new HashMap<>();
  private final Map<String, TakeBatcher> takeBatchers = new HashMap<>();

  public QueueManager(
      EventLoop loop, Participant participant, WatchService watches, PendingCleanups cleanups) {
    BackgroundCalls calls = new BackgroundCalls(loop, participant);
    this.context =
        new QueueContext(
            calls, watches, cleanups, new SegmentMaintainer(calls), new SegmentCache());
  }

  void offer(String name, QueueCommand.Offer offer, PendingCall<Boolean> call) {
    context.loop().checkInLoop();
    offerBatchers
        .computeIfAbsent(
            name, n -> new OfferBatcher(name, context, () -> offerBatchers.remove(name)))
        .add(offer, call);
  }

  /**
   * Polls, takes or claims.
   *
   * @param delivery null for a blocking call, whose user is sure to get whatever it ends with
   */
  <T, R> void take(
      String name,
      TakeRequest<T, R> request,
      PendingCall<R> call,
      @Nullable CancellableResult<R> delivery) {
    context.loop().checkInLoop();
    takeBatchers
        .computeIfAbsent(name, n -> new TakeBatcher(name, context, () -> takeBatchers.remove(name)))
        .add(request, call, delivery);
  }

  /** Renews, acknowledges or releases a claimed item. */
  void updateClaim(String name, QueueCommand<Boolean> command, PendingCall<Boolean> call) {
    context.loop().checkInLoop();
    context.step(name, command, call, result -> call.succeed(true), () -> {});
  }

  /** Starts to put back the items whose users are known to have stopped waiting. */
  public void close() {
    context.loop().checkInLoop();
    takeBatchers.values().forEach(TakeBatcher::close);
  }
}
