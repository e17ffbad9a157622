package io.quorate.client.internal.classic;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.Transition;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One call in a {@link ClassicCombiner}, whose lock guards the fields. */
final class CombinedCall<S, R extends @Nullable Object> {
  /** One run of the operation. Its result reaches the caller only if {@code settle} is run. */
  record Run<S>(CombinedCall<S, ?> call, boolean changed, Runnable settle) {}

  final BlockingDeadline deadline;
  private final Function<? super S, Transition<S, R>> operation;

  /** Whether its update is in a proposal that is not known to have lost. */
  boolean proposed;

  /** Wakes the call's thread, if that is waiting. */
  @Nullable Runnable waker;

  private @Nullable Supplier<R> outcome;

  CombinedCall(BlockingDeadline deadline, Function<? super S, Transition<S, R>> operation) {
    this.deadline = deadline;
    this.operation = operation;
  }

  /** Runs the operation, and needs no lock. If it throws, only its own call fails. */
  Transition<S, Run<S>> runOn(S state) {
    try {
      Transition<S, R> next = operation.apply(state);
      R result = next.result();
      return Transition.to(
          next.state(), new Run<>(this, next.state() != state, () -> end(() -> result)));
    } catch (RuntimeException | Error thrown) {
      Supplier<R> rethrow =
          () -> {
            throw thrown;
          };
      return Transition.to(state, new Run<>(this, false, () -> end(rethrow)));
    }
  }

  void fail(RuntimeException failure) {
    end(
        () -> {
          throw failure;
        });
  }

  private void end(Supplier<R> how) {
    outcome = how;
    wake();
  }

  void wake() {
    if (waker != null) {
      waker.run();
      waker = null;
    }
  }

  R result() {
    return requireNonNull(outcome).get();
  }
}
