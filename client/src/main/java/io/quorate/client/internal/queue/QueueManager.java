package io.quorate.client.internal.queue;

import io.quorate.client.internal.call.CancellableResult;
import io.quorate.client.internal.call.PendingCleanups;
import io.quorate.client.internal.lock.LeaseGrant;
import io.quorate.client.internal.lock.LeaseIssuer;
import io.quorate.client.internal.lock.LeaseKeepAlive;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.maintenance.SegmentMaintainer;
import io.quorate.construction.internal.object.LeaseBinding;
import io.quorate.construction.internal.object.LeaseNotHeld;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.type.queue.QueueCommand;
import io.quorate.construction.internal.type.queue.QueueResult;
import io.quorate.construction.internal.type.queue.VisibilityLease;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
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

  private final Map<LeaseBinding, LeaseKeepAlive> keptAlive = new LinkedHashMap<>();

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

  /** Acknowledges or releases a claimed item. However the call ends, it is not renewed again. */
  void endClaim(LeaseBinding claim, QueueCommand<Boolean> command, PendingCall<Boolean> call) {
    LeaseKeepAlive keepAlive = keptAlive.get(claim);
    if (keepAlive != null) {
      keepAlive.stop();
    }
    updateClaim(claim.name(), command, call);
  }

  /**
   * Renews a claim, and ends the call with the handle that renews it from then on.
   *
   * @param newHandle starts the renewals
   */
  <R> void keepAlive(
      LeaseBinding claim, BiFunction<LeaseIssuer, LeaseGrant, R> newHandle, PendingCall<R> call) {
    long sentAt = context.loop().nanoTime();
    Consumer<QueueResult<Boolean>> onRenewed =
        renewed -> {
          // After a take-over the root may be a later one, in which the claim has ended.
          Optional<VisibilityLease> lease = renewed.root().leaseOf(claim.token());
          if (lease.isEmpty()) {
            call.fail(new LeaseNotHeld("lost the claim while it was being renewed"));
          } else if (!call.hasEnded()) {
            LeaseGrant grant = new LeaseGrant(0, claim.token(), lease.get().nanos(), sentAt);
            call.succeed(newHandle.apply(new ClaimIssuer(context, claim, keptAlive), grant));
          }
        };
    context.step(claim.name(), new QueueCommand.Renew(claim.token()), call, onRenewed, () -> {});
  }

  /** Starts to put back the items whose users have stopped waiting, or whose claims it renews. */
  public void close() {
    context.loop().checkInLoop();
    takeBatchers.values().forEach(TakeBatcher::close);
    List.copyOf(keptAlive.values()).forEach(claim -> claim.giveBack("the client was closed"));
  }
}
