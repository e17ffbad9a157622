package io.quorate.client.internal.queue;

import io.quorate.client.FifoQueue.Claim;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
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
 * One client's open polls and claims on one queue, oldest first. They go in waves, one at a time,
 * so that they share the read of a segment. Those that wait share a watch, and only as many of them
 * try again as there are items.
 */
final class TakeBatcher {
  private final String name;
  private final QueueManager queues;
  private final Runnable onIdle;
  private final UndeliveredItems undelivered;

  /** Each open call is in one of these two. */
  private final Set<PendingTake<?, ?>> ready = new LinkedHashSet<>();

  private final Set<PendingTake<?, ?>> waiting = new LinkedHashSet<>();

  private List<PendingTake<?, ?>> batch = List.of();
  private int underWay;
  private boolean busy;
  private @Nullable QueueWatch watch;

  /** The segment that the last wave lacked. */
  private @Nullable SegmentId needed;

  /** One that a read did not find. It was drained meanwhile, unless a root asks for it again. */
  private @Nullable SegmentId missing;

  TakeBatcher(String name, QueueManager queues, Runnable onIdle) {
    this.name = name;
    this.queues = queues;
    this.onIdle = onIdle;
    this.undelivered = new UndeliveredItems(name, queues, this::scheduleBatch);
  }

  <T, R> void add(TakeRequest<T, R> request, PendingCall<R> call, @Nullable Delivery<R> delivery) {
    ready.add(new PendingTake<>(request, call, delivery));
    scheduleBatch();
  }

  void close() {
    undelivered.giveBackRefused();
  }

  /** Starts a wave after the tasks that are queued now, so that their calls combine. */
  private void scheduleBatch() {
    if (!busy) {
      busy = true;
      queues.loop().execute(this::startBatch);
    }
  }

  private void startBatch() {
    undelivered.giveBackRefused();
    if (undelivered.blocksTakes()) {
      busy = false;
      return;
    }
    long readyItems = watch == null ? 0 : watch.ready();
    batch =
        Stream.concat(waiting.stream().limit(readyItems), ready.stream())
            .limit(QueueManager.MAX_BATCH)
            .toList();
    underWay = batch.size();
    needed = null;
    if (batch.isEmpty()) {
      idle();
      return;
    }
    if (watch != null) {
      watch.mark();
    }
    Segment cachedSegment = queues.segments().get(name);
    batch.forEach(pending -> pending.attempt(cachedSegment));
  }

  private void idle() {
    if (!waiting.isEmpty()) {
      busy = false;
      if (watch == null) {
        // A watch starts with the present state, so no offer since the last attempt is missed.
        watch = new QueueWatch(name, queues, this::scheduleBatch, this::onWatchFailed);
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

  private void onWatchFailed(Outcome<?> failure) {
    watch = null;
    List.copyOf(waiting).stream()
        .filter(pending -> !pending.attempting)
        .forEach(pending -> pending.fail(failure));
  }

  private void onStepEnded() {
    if (--underWay > 0) {
      return;
    }
    SegmentId id = needed;
    if (id == null) {
      queues.loop().execute(this::startBatch);
    } else {
      queues
          .backgroundCalls()
          .run(id.nameIn(name), new SegmentType.Read(id), outcome -> onSegmentRead(id, outcome));
    }
  }

  private void onSegmentRead(SegmentId id, Outcome<Optional<Segment>> outcome) {
    if (outcome instanceof Outcome.Success<Optional<Segment>> done) {
      missing = done.result().isEmpty() ? id : null;
      done.result().ifPresent(segment -> queues.segments().put(name, segment));
      startBatch();
      return;
    }
    if (outcome.fold(done -> false, Outcome.Failure::isPermanent)) {
      batch.forEach(pending -> pending.fail(outcome));
    }
    queues.loop().schedule(BackgroundCalls.RETRY_NANOS, this::startBatch);
  }

  private final class PendingTake<T, R> {
    final TakeRequest<T, R> request;
    final PendingCall<R> call;
    final @Nullable Delivery<R> delivery;
    Cancellable timer = Cancellable.NOTHING;
    boolean mayWait;
    boolean attempting;

    /** Whether its call was given up while an attempt may have taken an item. */
    boolean givenUp;

    PendingTake(TakeRequest<T, R> request, PendingCall<R> call, @Nullable Delivery<R> delivery) {
      this.delivery = delivery;
      this.request = request;
      this.call = call;
      mayWait = request.waitNanos() > 0;
      if (mayWait) {
        timer = queues.loop().schedule(request.waitNanos(), this::stopWaiting);
      }
      call.onCancel(this::leave);
    }

    /** It makes one more attempt, so that "no item" is a majority's word and not a mere silence. */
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
          queues.step(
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
      queues.cleanups().begin();
      timer.cancel();
      timer =
          queues.loop().schedule(PutBack.TIMEOUT_NANOS, () -> step.timeOut("the deadline passed"));
    }

    void onAnswer(TakeResult<T> take) {
      if (take instanceof TakeResult.Item<T> got) {
        handOver(got);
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

    void handOver(TakeResult.Item<T> got) {
      if (call.hasEnded()) {
        undelivered.giveBack(got);
        return;
      }
      R result =
          request
              .result()
              .apply(Optional.of(new Claim<>(got.item(), got.token(), got.deliveries())));
      if (delivery != null) {
        undelivered.track(got, result, delivery);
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
        queues.cleanups().end();
      }
    }

    /** Only between attempts, when it has certainly taken nothing. */
    void fail(Outcome<?> failure) {
      call.end(((Outcome.Failure<?>) failure).cast());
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
