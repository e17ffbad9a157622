package io.quorate.client.internal.queue;

import io.quorate.client.FifoQueue.Claim;
import io.quorate.client.internal.call.CancellableResult;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.construction.internal.maintenance.PutBack;
import io.quorate.construction.internal.type.queue.QueueCommand;
import io.quorate.construction.internal.type.queue.QueueType;
import io.quorate.construction.internal.type.queue.Segment;
import io.quorate.construction.internal.type.queue.SegmentId;
import io.quorate.construction.internal.type.queue.SegmentType;
import io.quorate.construction.internal.type.queue.TakeResult;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Serves one client's polls, takes and claims on one queue, oldest first.
 *
 * <p>Only one batch of attempts is under way at a time, so that they share the read of a segment.
 * The calls that found no item and may wait share a {@link QueueWatch}, and only as many of them
 * try again as the watch has seen items.
 */
final class TakeBatcher {
  private final String name;
  private final QueueContext context;
  private final Runnable onIdle;
  private final UndeliveredItems undelivered;

  /** The calls that are due for an attempt. Invariant: each open call is here or is waiting. */
  private final Set<PendingTake<?, ?>> ready = new LinkedHashSet<>();

  /** The calls that found no item, and try again when the watch shows one. */
  private final Set<PendingTake<?, ?>> waiting = new LinkedHashSet<>();

  private List<PendingTake<?, ?>> batch = List.of();

  /** The attempts of the present batch that have not ended. Invariant: it is 0 when one starts. */
  private int stepsUnderWay;

  /**
   * Whether {@link #startBatch} will run again without being asked to. It stays true after the
   * batcher has removed itself, so that a late event cannot start it again.
   */
  private boolean busy;

  private @Nullable QueueWatch watch;

  /** The sealed segment that has to be read before the next batch. */
  private @Nullable SegmentId needed;

  /**
   * The segment that the last read did not find. Usually others have drained and deleted it. If the
   * root asks for it again, it is lost.
   */
  private @Nullable SegmentId missing;

  TakeBatcher(String name, QueueContext context, Runnable onIdle) {
    this.name = name;
    this.context = context;
    this.onIdle = onIdle;
    this.undelivered = new UndeliveredItems(name, context, this::scheduleBatch);
  }

  <T, R> void add(
      TakeRequest<T, R> request, PendingCall<R> call, @Nullable CancellableResult<R> delivery) {
    ready.add(new PendingTake<>(request, call, delivery));
    scheduleBatch();
  }

  void close() {
    undelivered.putBackRefused();
  }

  /** Starts a batch after the tasks that are queued now, so that it has their calls. */
  private void scheduleBatch() {
    if (!busy) {
      busy = true;
      context.loop().execute(this::startBatch);
    }
  }

  private void startBatch() {
    Invariant.check(busy && stepsUnderWay == 0, "one batch of takes is under way at a time");
    undelivered.putBackRefused();
    if (undelivered.blocksTakes()) {
      busy = false;
      return;
    }
    long readyItems = watch == null ? 0 : watch.ready();
    batch =
        Stream.concat(waiting.stream().limit(readyItems), ready.stream())
            .limit(QueueContext.MAX_BATCH)
            .toList();
    stepsUnderWay = batch.size();
    needed = null;
    if (batch.isEmpty()) {
      idle();
      return;
    }
    if (watch != null) {
      watch.mark();
    }
    Segment cachedSegment = context.segments().get(name);
    batch.forEach(pending -> pending.attempt(cachedSegment));
  }

  private void idle() {
    if (!waiting.isEmpty()) {
      busy = false;
      if (watch == null) {
        // A watch starts with the present state, so no offer since the last attempt is missed.
        watch = new QueueWatch(name, context, this::scheduleBatch, this::onWatchFailed);
      }
      return;
    }
    if (watch != null) {
      watch.cancel();
      watch = null;
    }
    if (undelivered.isEmpty()) {
      onIdle.run();
    } else {
      busy = false;
    }
  }

  private void onWatchFailed(Outcome.Failure<?> failure) {
    watch = null;
    List.copyOf(waiting).stream()
        .filter(pending -> !pending.attempting)
        .forEach(pending -> pending.fail(failure));
  }

  private void onStepEnded() {
    if (--stepsUnderWay > 0) {
      return;
    }
    SegmentId id = needed;
    if (id == null) {
      context.loop().execute(this::startBatch);
    } else {
      context
          .calls()
          .run(
              id.nameIn(name),
              new SegmentType.Read(id),
              outcome -> outcome.match(found -> onSegmentRead(id, found), this::onReadFailed));
    }
  }

  private void onSegmentRead(SegmentId id, Optional<Segment> found) {
    missing = found.isEmpty() ? id : null;
    found.ifPresent(segment -> context.segments().put(name, segment));
    startBatch();
  }

  private void onReadFailed(Outcome.Failure<?> failure) {
    if (failure.isPermanent()) {
      batch.forEach(pending -> pending.fail(failure));
    }
    context.calls().retryLater(this::startBatch);
  }

  /** One user's call. It makes attempts until it has an item, its wait is over, or it fails. */
  private final class PendingTake<T, R> {
    final TakeRequest<T, R> request;
    final PendingCall<R> call;
    final @Nullable CancellableResult<R> delivery;
    Cancellable timer = Cancellable.NOTHING;
    boolean mayWait;
    boolean attempting;

    /** Whether its call was aborted during an attempt that may have taken an item. */
    boolean givenUp;

    PendingTake(
        TakeRequest<T, R> request, PendingCall<R> call, @Nullable CancellableResult<R> delivery) {
      this.delivery = delivery;
      this.request = request;
      this.call = call;
      mayWait = request.waitNanos() > 0;
      if (mayWait) {
        timer = context.loop().schedule(request.waitNanos(), this::stopWaiting);
      }
      call.onCancel(this::leave);
    }

    /** It makes a last attempt, because a silent watch does not prove that the queue is empty. */
    void stopWaiting() {
      mayWait = false;
      if (waiting.remove(this)) {
        ready.add(this);
        scheduleBatch();
      }
    }

    void attempt(@Nullable Segment cachedSegment) {
      if (delivery != null && delivery.isCancelled()) {
        call.abort("its future was cancelled");
        onStepEnded();
        return;
      }
      attempting = true;
      PendingCall<?> step =
          context.step(
              name,
              new QueueCommand.Take(request.leaseNanos(), cachedSegment)
                  .decodedBy(request.decode()),
              call,
              answer -> onAnswer(answer.result()),
              this::onAttemptEnded);
      call.onCancel(() -> giveUp(step));
    }

    /**
     * An attempt that may have taken an item goes on for a while, so that the item can be put back.
     * After a timeout it does not: the user gave nothing up, and is told that the outcome is
     * unknown.
     */
    void giveUp(PendingCall<?> step) {
      if (step.hasEnded() || !step.mayApply() || call.hasTimedOut()) {
        step.abort("its caller gave up");
        return;
      }
      givenUp = true;
      context.cleanups().begin();
      timer.cancel();
      timer =
          context.loop().schedule(PutBack.TIMEOUT_NANOS, () -> step.timeOut("the deadline passed"));
    }

    void onAnswer(TakeResult<T> take) {
      if (take instanceof TakeResult.Item<T> got) {
        onItem(got);
      } else if (take instanceof TakeResult.SegmentNeeded<T> needs) {
        if (needs.segment().equals(missing)) {
          call.abort("a segment of the queue is missing, as after a restore that did not finish");
        } else {
          needed = needs.segment();
        }
      } else if (take instanceof TakeResult.TooManyClaims<T>) {
        call.abort(QueueType.MAX_CLAIMS + " of its items are claimed, which is the limit");
      } else {
        foundNone();
      }
    }

    void onItem(TakeResult.Item<T> got) {
      if (call.hasEnded()) {
        undelivered.putBack(got);
        return;
      }
      R result =
          request
              .result()
              .apply(Optional.of(new Claim<>(got.item(), got.token(), got.deliveries())));
      if (delivery != null) {
        undelivered.track(got, delivery);
      }
      call.succeed(result);
    }

    void foundNone() {
      if (watch != null) {
        watch.foundNone();
      }
      if (mayWait) {
        ready.remove(this);
        waiting.add(this);
      } else {
        call.succeed(request.result().apply(Optional.empty()));
      }
    }

    void onAttemptEnded() {
      attempting = false;
      if (call.hasEnded()) {
        leave();
      } else {
        call.onCancel(this::leave);
      }
      onStepEnded();
      if (givenUp) {
        context.cleanups().end();
      }
    }

    /** Ends the call with a failure that is not its own, and so says that it took nothing. */
    void fail(Outcome.Failure<?> failure) {
      Invariant.check(!attempting, "a take is failed only between its attempts");
      call.end(failure.cast());
      leave();
    }

    void leave() {
      timer.cancel();
      ready.remove(this);
      waiting.remove(this);
      scheduleBatch();
    }
  }
}
