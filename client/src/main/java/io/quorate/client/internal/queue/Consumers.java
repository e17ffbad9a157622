package io.quorate.client.internal.queue;

import io.quorate.client.FifoQueue.Claim;
import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.queue.Errands;
import io.quorate.construction.internal.queue.PutBack;
import io.quorate.construction.internal.queue.QueueType;
import io.quorate.construction.internal.queue.Segment;
import io.quorate.construction.internal.queue.SegmentId;
import io.quorate.construction.internal.queue.Take;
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
final class Consumers {
  private final String name;
  private final Queues queues;
  private final Runnable onIdle;
  private final UndeliveredItems undelivered;

  /** Each open call is in one of these two. */
  private final Set<Taker<?, ?>> awake = new LinkedHashSet<>();

  private final Set<Taker<?, ?>> asleep = new LinkedHashSet<>();

  private List<Taker<?, ?>> wave = List.of();
  private int underWay;
  private boolean busy;
  private @Nullable Lookout lookout;

  /** The segment that the last wave lacked. */
  private @Nullable SegmentId needed;

  /** One that a read did not find. It was drained meanwhile, unless a root asks for it again. */
  private @Nullable SegmentId missing;

  Consumers(String name, Queues queues, Runnable onIdle) {
    this.name = name;
    this.queues = queues;
    this.onIdle = onIdle;
    this.undelivered = new UndeliveredItems(name, queues, this::stir);
  }

  <T, R> void add(Wish<T, R> wish, Call<R> call, @Nullable Delivery<R> delivery) {
    awake.add(new Taker<>(wish, call, delivery));
    stir();
  }

  void close() {
    undelivered.giveBackRefused();
  }

  /** Starts a wave after the tasks that are queued now, so that their calls combine. */
  private void stir() {
    if (!busy) {
      busy = true;
      queues.loop().execute(this::startWave);
    }
  }

  private void startWave() {
    undelivered.giveBackRefused();
    if (undelivered.blocksTakes()) {
      busy = false;
      return;
    }
    long ready = lookout == null ? 0 : lookout.ready();
    wave = Stream.concat(asleep.stream().limit(ready), awake.stream()).limit(Queues.WAVE).toList();
    underWay = wave.size();
    needed = null;
    if (wave.isEmpty()) {
      rest();
      return;
    }
    if (lookout != null) {
      lookout.mark();
    }
    Segment inHand = queues.segments().get(name);
    wave.forEach(taker -> taker.attempt(inHand));
  }

  private void rest() {
    if (!asleep.isEmpty()) {
      busy = false;
      if (lookout == null) {
        // A watch starts with the present state, so no offer since the last attempt is missed.
        lookout = new Lookout(name, queues, this::stir, this::watchFailed);
      }
      return;
    }
    if (lookout != null) {
      lookout.cancel();
      lookout = null;
    }
    if (undelivered.isEmpty()) {
      onIdle.run();
    } else {
      busy = false;
    }
  }

  private void watchFailed(Outcome<?> failure) {
    lookout = null;
    List.copyOf(asleep).stream()
        .filter(taker -> !taker.attempting)
        .forEach(taker -> taker.fail(failure));
  }

  private void stepEnded() {
    if (--underWay > 0) {
      return;
    }
    SegmentId id = needed;
    if (id == null) {
      queues.loop().execute(this::startWave);
    } else {
      queues.errands().run(id.nameIn(name), Segment.read(id), outcome -> fetched(id, outcome));
    }
  }

  private void fetched(SegmentId id, Outcome<Optional<Segment>> outcome) {
    if (outcome instanceof Outcome.Done<Optional<Segment>> done) {
      missing = done.result().isEmpty() ? id : null;
      done.result().ifPresent(segment -> queues.segments().put(name, segment));
      startWave();
      return;
    }
    if (Errands.isHopeless(outcome)) {
      wave.forEach(taker -> taker.fail(outcome));
    }
    queues.loop().schedule(Errands.PAUSE_NANOS, this::startWave);
  }

  private final class Taker<T, R> {
    final Wish<T, R> wish;
    final Call<R> call;
    final @Nullable Delivery<R> delivery;
    Cancellable timer = Cancellable.NOTHING;
    boolean mayWait;
    boolean attempting;

    /** Whether its call was given up while an attempt may have taken an item. */
    boolean givenUp;

    Taker(Wish<T, R> wish, Call<R> call, @Nullable Delivery<R> delivery) {
      this.delivery = delivery;
      this.wish = wish;
      this.call = call;
      mayWait = wish.waitNanos() > 0;
      if (mayWait) {
        timer = queues.loop().schedule(wish.waitNanos(), this::stopWaiting);
      }
      call.await(this::leave);
    }

    /** It makes one more attempt, so that "no item" is a majority's word and not a mere silence. */
    void stopWaiting() {
      mayWait = false;
      if (asleep.remove(this)) {
        awake.add(this);
        stir();
      }
    }

    void attempt(@Nullable Segment inHand) {
      if (delivery != null && delivery.isCancelled()) {
        call.abandon("its future was cancelled");
        stepEnded();
        return;
      }
      attempting = true;
      Call<?> step =
          queues.step(
              name,
              QueueType.take(wish.leaseNanos(), inHand, wish.decode()),
              call,
              answer -> answered(answer.result()),
              this::attempted);
      call.await(() -> giveUp(step));
    }

    /**
     * An attempt that may have taken an item goes on for a while, so that the item can be put back.
     * After a timeout it does not: the user gave nothing up, and is told that the outcome is
     * unknown.
     */
    void giveUp(Call<?> step) {
      if (step.hasEnded() || !step.mayApply() || call.hasTimedOut()) {
        step.abandon("its caller gave up");
        return;
      }
      givenUp = true;
      queues.cleanups().begin();
      timer.cancel();
      timer =
          queues.loop().schedule(PutBack.TIMEOUT_NANOS, () -> step.timeOut("the deadline passed"));
    }

    void answered(Take<T> take) {
      if (take instanceof Take.Got<T> got) {
        handOver(got);
      } else if (take instanceof Take.Needs<T> needs) {
        if (needs.segment().equals(missing)) {
          call.abandon("a segment of the queue is missing, as after a restore that did not finish");
        } else {
          needed = needs.segment();
        }
      } else if (take instanceof Take.TooManyClaims<T>) {
        call.abandon(QueueType.MAX_CLAIMS + " of its items are claimed, which is the limit");
      } else {
        foundNone();
      }
    }

    void handOver(Take.Got<T> got) {
      if (call.hasEnded()) {
        undelivered.giveBack(got);
        return;
      }
      R result =
          wish.result().apply(Optional.of(new Claim<>(got.item(), got.token(), got.deliveries())));
      if (delivery != null) {
        undelivered.track(got, result, delivery);
      }
      call.succeed(result);
    }

    void foundNone() {
      if (lookout != null) {
        lookout.foundNone();
      }
      if (mayWait) {
        awake.remove(this);
        asleep.add(this);
      } else {
        call.succeed(wish.result().apply(Optional.empty()));
      }
    }

    void attempted() {
      attempting = false;
      if (call.hasEnded()) {
        leave();
      } else {
        call.await(this::leave);
      }
      stepEnded();
      if (givenUp) {
        queues.cleanups().end();
      }
    }

    /** Only between attempts, when it has certainly taken nothing. */
    void fail(Outcome<?> failure) {
      call.end(Errands.sameFailure(failure));
      leave();
    }

    void leave() {
      timer.cancel();
      awake.remove(this);
      asleep.remove(this);
      stir();
    }
  }
}
