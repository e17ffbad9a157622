package io.quorate.construction.internal.pipelined;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.BlockedByTransaction;
import io.quorate.construction.internal.object.Intent;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.PinRemovingOperation;
import io.quorate.construction.internal.object.TransactionMarks;
import io.quorate.construction.internal.object.TransactionPin;
import io.quorate.construction.internal.type.transaction.TransactionCommand;
import io.quorate.construction.internal.type.transaction.TransactionCommand.Settle;
import io.quorate.primitives.internal.Backoff;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The calls of one participant that have met a transaction's intent or pin. They are run again once
 * that is out of the way. Waiting is for progress alone: anybody may abort a transaction that is
 * undecided, so a dead client blocks nobody for longer than the time that it asked for.
 */
final class BlockedCalls {
  private static final long MIN_PAUSE_NANOS = MICROSECONDS.toNanos(500);

  private record IntentOn(String name, long id) {}

  private final ParticipantContext context;
  private final Participant participant;
  private final EventLoop loop;
  private final PlainCallPins pins;
  private final Map<IntentOn, Resolution> resolutions = new HashMap<>();

  BlockedCalls(ParticipantContext context, Participant participant) {
    this.context = context;
    this.participant = participant;
    this.loop = context.loop();
    this.pins = new PlainCallPins(loop, participant);
  }

  void add(String name, Invocation<?> invocation, BlockedByTransaction blocker) {
    invocation.call().onCancel(Cancellable.NOTHING);
    Intent intent = blocker.marks().intent();
    if (intent == null) {
      waitForPin(name, invocation, requireNonNull(blocker.marks().pin()));
      return;
    }
    pins.onIntent(name, invocation, blocker.marks().pin());
    IntentOn key = new IntentOn(name, intent.id());
    Resolution resolution = resolutions.get(key);
    boolean isNew = resolution == null;
    if (resolution == null) {
      resolution = new Resolution(key, intent);
      resolutions.put(key, resolution);
    }
    resolution.waiting.add(invocation);
    if (blocker.wins()) {
      resolution.abortAt = loop.nanoTime();
    }
    if (isNew) {
      resolution.askPrimary();
    }
  }

  /** The wait counts from the call's start, so that a series of pins cannot starve it. */
  private <R> void waitForPin(String name, Invocation<R> invocation, TransactionPin pin) {
    long waited = loop.nanoTime() - invocation.submittedAt();
    long left = pin.waitNanos() - waited;
    if (left <= 0 || pins.isOwn(invocation, pin)) {
      Operation<R> removing = new PinRemovingOperation<>(invocation.operation());
      participant.resubmit(
          name, new Invocation<>(invocation.call(), removing, invocation.timeoutNanos()));
    } else {
      loop.schedule(
          Math.min(left, pauseAfter(waited)), () -> participant.resubmit(name, invocation));
    }
  }

  private long pauseAfter(long waitedNanos) {
    return Backoff.halfJitter(loop.random(), MIN_PAUSE_NANOS + waitedNanos / 2);
  }

  private <R> void run(String name, Operation<R> step, long deadline, Consumer<Outcome<R>> then) {
    long nanos = Math.max(0, Math.min(deadline - loop.nanoTime(), SECONDS.toNanos(5)));
    PendingCall.within(loop, nanos, call -> participant.submit(name, step, call), then);
  }

  /** Finds out what has become of one intent. Its transaction's primary is the only one to know. */
  private final class Resolution {
    final IntentOn key;
    final Intent intent;
    final long startedAt = loop.nanoTime();
    final List<Invocation<?>> waiting = new ArrayList<>();
    long abortAt;

    Resolution(IntentOn key, Intent intent) {
      this.key = key;
      this.intent = intent;
      this.abortAt = startedAt + intent.claim().waitNanos();
    }

    void askPrimary() {
      waiting.removeIf(invocation -> invocation.call().hasEnded());
      if (waiting.isEmpty()) {
        resolutions.remove(key);
      } else if (loop.nanoTime() - abortAt >= 0) {
        step(intent.primary(), new Settle(intent.id(), intent.primary(), 0), this::settle);
      } else {
        step(intent.primary(), TransactionCommand.PEEK, state -> onPrimary(state.marks()));
      }
    }

    private void onPrimary(TransactionMarks marks) {
      if (marks.hasIntent(intent.id())) {
        long now = loop.nanoTime();
        long pause = Math.min(pauseAfter(now - startedAt), abortAt - now);
        loop.schedule(Math.max(0, pause), this::askPrimary);
      } else {
        settle(marks.versionOf(intent.id()));
      }
    }

    /**
     * With neither an intent nor a record on the primary, the transaction was aborted, or has been
     * finished, and then this intent is gone already.
     */
    private void settle(long committedVersion) {
      if (key.name().equals(intent.primary())) {
        release();
      } else {
        step(
            key.name(),
            new Settle(intent.id(), intent.primary(), committedVersion),
            done -> release());
      }
    }

    private <R> void step(String name, Operation<R> step, Consumer<R> then) {
      long deadline = loop.nanoTime() + SECONDS.toNanos(5);
      run(name, step, deadline, outcome -> outcome.match(then, this::onFailure));
    }

    private void onFailure(Outcome.Failure<?> failure) {
      switch (failure.kind()) {
        case NOT_APPLIED, UNKNOWN -> askPrimary();
        case DENIED -> readThroughNode();
        case THROWN -> fail(call -> call.end(failure.cast()));
      }
    }

    /** A node has all rights, and its own read of the name resolves the intent. */
    private void readThroughNode() {
      PendingCall.<Boolean>within(
          loop,
          SECONDS.toNanos(5),
          call ->
              call.onCancel(
                  context
                      .quorum()
                      .readThrough(
                          CellKind.PROPOSAL,
                          key.name(),
                          cell -> call.succeed(true),
                          call::abortDenied)),
          outcome ->
              outcome.match(
                  read -> release(),
                  failure -> {
                    if (failure.isPermanent()) {
                      fail(call -> call.abortDenied(failure.reason()));
                    } else {
                      release();
                    }
                  }));
    }

    private void release() {
      resolutions.remove(key);
      waiting.forEach(invocation -> participant.resubmit(key.name(), invocation));
    }

    private void fail(Consumer<PendingCall<?>> how) {
      resolutions.remove(key);
      waiting.forEach(invocation -> how.accept(invocation.call()));
    }
  }
}
