package io.quorate.client.internal.transaction;

import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.object.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Calls on several names that run side by side for one call of a transaction. Aborting that call
 * aborts them. If one of them fails for good, so does that call. It belongs to the loop.
 */
final class ParallelSteps {
  private final ClientContext context;
  private final PendingCall<?> call;
  private final Consumer<Boolean> onAllEnded;
  private final List<PendingCall<?>> steps = new ArrayList<>();

  /** It starts at one, so that the group cannot end while steps are being added. */
  private int open = 1;

  private boolean allSucceeded = true;

  /**
   * Starts an empty group.
   *
   * @param onAllEnded hears whether every step succeeded, unless the call has ended first
   */
  ParallelSteps(ClientContext context, PendingCall<?> call, Consumer<Boolean> onAllEnded) {
    this.context = context;
    this.call = call;
    this.onAllEnded = onAllEnded;
    call.onCancel(() -> steps.forEach(step -> step.abort("its transaction has ended")));
  }

  /** The callback may add further steps. It answers whether the result is what was needed. */
  <R> void add(String name, Operation<R> operation, Predicate<R> onResult) {
    add(name, operation, onResult, kind -> false);
  }

  /**
   * Like the other method, for a step that the transaction may be able to do without.
   *
   * @param onFailure answers whether it goes on after a failure of this kind
   */
  <R> void add(
      String name,
      Operation<R> operation,
      Predicate<R> onResult,
      Predicate<Outcome.Failure.Kind> onFailure) {
    PendingCall<R> step =
        new PendingCall<>(
            call.deadline(),
            outcome -> {
              if (!call.hasEnded()) {
                boolean succeeded =
                    outcome.fold(
                        result -> accept(onResult, result),
                        failure -> onFailure.test(failure.kind()) || giveUp(name, failure));
                onEnded(succeeded);
              }
            });
    open++;
    steps.add(step);
    context.participant().submit(name, operation, step);
  }

  /** Runs a task later that may add steps. The group does not end before that. */
  void after(long nanos, Runnable task) {
    open++;
    context
        .loop()
        .schedule(
            nanos,
            () -> {
              if (!call.hasEnded()) {
                task.run();
                onEnded(true);
              }
            });
  }

  /** To be called once the first steps have been added. */
  void await() {
    onEnded(true);
  }

  /** Fails the transaction with the exception that a call on this name would throw. */
  static void fail(PendingCall<?> call, String name, Outcome.Failure<?> failure) {
    Throwable thrown = CallExecutor.toException(name, failure);
    call.fail(thrown instanceof RuntimeException e ? e : new IllegalStateException(thrown));
  }

  private <R> boolean accept(Predicate<R> onResult, R result) {
    try {
      return onResult.test(result);
    } catch (IllegalArgumentException pastALimit) {
      call.fail(pastALimit);
      return false;
    }
  }

  private boolean giveUp(String name, Outcome.Failure<?> failure) {
    if (failure.isPermanent()) {
      fail(call, name, failure);
    }
    return false;
  }

  private void onEnded(boolean succeeded) {
    allSucceeded &= succeeded;
    if (--open == 0 && !call.hasEnded()) {
      onAllEnded.accept(allSucceeded);
    }
  }
}
