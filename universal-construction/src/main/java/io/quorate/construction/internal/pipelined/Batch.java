package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.types.Spoilt;
import io.quorate.construction.internal.types.State;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The calls of one participant that go into one proposal, and the one event that they wait for. A
 * batch is over when all its calls have ended, by an answer or by being abandoned.
 */
final class Batch {
  private final Lane lane;
  private final List<Invocation<?>> invocations = new ArrayList<>();
  private Cancellable awaited = Cancellable.NOTHING;
  private @Nullable Evaluation latest;

  /** What follows the back-off that is under way, if one is, and when. */
  private @Nullable Runnable retry;

  private long retryAt;

  private int abandoned;
  private int roundTrips;
  private boolean over;
  private boolean judgesExpiry = true;

  Batch(Lane lane) {
    this.lane = lane;
  }

  /** Takes in the calls that have arrived since. Not allowed once there is an attempt. */
  void admitWaiting() {
    Cancellable onAbandon = this::onAbandon;
    for (Invocation<?> next = lane.poll(); next != null; next = lane.poll()) {
      next.call().await(onAbandon);
      invocations.add(next);
      latest = null;
    }
  }

  boolean isOver() {
    return over;
  }

  boolean isEmpty() {
    return invocations.isEmpty();
  }

  boolean isReadOnly() {
    for (Invocation<?> invocation : invocations) {
      if (!invocation.operation().isReadOnly()) {
        return false;
      }
    }
    return true;
  }

  boolean takesTurns() {
    return invocations.stream().allMatch(invocation -> invocation.operation().takesTurns());
  }

  long nanosToFirstDeadline(long now) {
    long nanos = lane.nanosToFirstDeadline(now);
    for (Invocation<?> invocation : open()) {
      nanos = Math.min(nanos, invocation.call().deadline() - now);
    }
    return nanos;
  }

  void backOff(long nanos, Runnable then) {
    Loop loop = lane.participant().loop();
    retry = then;
    retryAt = loop.nanoTime() + nanos;
    awaited =
        loop.schedule(
            nanos,
            () -> {
              retry = null;
              then.run();
            });
  }

  /** A back-off that suits the batch's own deadlines must not use up a later call's time. */
  void hurryFor(Call<?> waiting) {
    if (retry != null && !over) {
      long now = lane.participant().loop().nanoTime();
      long nanos = Math.max(0, Pacer.mostOf(waiting.deadline() - now));
      if (nanos < retryAt - now) {
        awaited.cancel();
        backOff(nanos, retry);
      }
    }
  }

  void awaitRoundTrip(Cancellable replies) {
    roundTrips++;
    awaited = replies;
  }

  /** Runs the open calls on a state, and passes the evaluation on unless the batch is over. */
  void evaluate(State state, Consumer<Evaluation> then) {
    // Rivals that only read leave the state as it was. If a slow operation ran again after each
    // of them, it would lose every round.
    if (latest != null && latest.before().isSameAs(state) && !latest.isOutdated()) {
      then.accept(latest);
      return;
    }
    List<Invocation<?>> open = open();
    Loop loop = lane.participant().loop();
    long now = judgesExpiry ? loop.wallMicros() : 0;
    if (!runsUserCode(open)) {
      then.accept(Evaluation.of(open, state, now));
      return;
    }
    lane.participant()
        .userCode()
        .execute(
            () -> {
              Evaluation evaluation = Evaluation.of(open, state, now);
              loop.execute(() -> evaluated(evaluation, then));
            });
  }

  private void evaluated(Evaluation evaluation, Consumer<Evaluation> then) {
    if (!over) {
      latest = evaluation;
      evaluate(evaluation.before(), then);
    }
  }

  /** Answers every call that is still open. */
  void settle(Evaluation evaluation) {
    Meters.Kind kind = isReadOnly() ? Meters.Kind.READ : Meters.Kind.UPDATE;
    lane.participant().meters().settled(kind, evaluation.answers().size(), roundTrips);
    for (Evaluation.Answer<?> answer : evaluation.answers()) {
      answer.deliver();
    }
    finish();
  }

  void abandon(Predicate<Call<?>> which, String reason) {
    for (Invocation<?> invocation : open()) {
      if (which.test(invocation.call())) {
        invocation.call().abandon(reason);
      }
    }
  }

  /** Ends all calls so that the nodes' own do not come back, as they would after a time-out. */
  void despair(String reason) {
    abandon(Call::mayApply, reason);
    for (Invocation<?> invocation : open()) {
      invocation.call().fail(new Spoilt(reason));
    }
  }

  void deny(Predicate<Operation<?>> which, String reason) {
    for (Invocation<?> invocation : open()) {
      if (which.test(invocation.operation())) {
        invocation.call().deny(reason);
      }
    }
  }

  /** Answers the reads from a state that a node has read, and whose expiry was for it to judge. */
  void settleFrom(State committed) {
    judgesExpiry = false;
    latest = null;
    evaluate(committed, this::settle);
  }

  private void onAbandon() {
    if (++abandoned == invocations.size()) {
      awaited.cancel();
      finish();
    }
  }

  private void finish() {
    over = true;
    lane.batchOver();
  }

  private List<Invocation<?>> open() {
    List<Invocation<?>> open = new ArrayList<>(invocations);
    open.removeIf(invocation -> invocation.call().hasEnded());
    return open;
  }

  private static boolean runsUserCode(List<Invocation<?>> invocations) {
    for (Invocation<?> invocation : invocations) {
      if (invocation.operation().runsUserCode()) {
        return true;
      }
    }
    return false;
  }
}
