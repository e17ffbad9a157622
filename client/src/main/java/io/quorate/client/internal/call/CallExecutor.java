package io.quorate.client.internal.call;

import io.quorate.client.NotHeldException;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.UnavailableException;
import io.quorate.client.UnreadableObjectException;
import io.quorate.client.WrongTypeException;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.object.LeaseNotHeld;
import io.quorate.construction.internal.object.TypeMismatch;
import io.quorate.construction.internal.object.UnreadableState;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * Makes calls under one timeout, blocking or with a future, and turns outcomes into Java.
 *
 * @param interruptible whether interrupting a blocked thread ends its call
 */
public record CallExecutor(
    ClientRuntime runtime, PendingCalls calls, long timeoutNanos, boolean interruptible) {
  public CallExecutor(ClientRuntime runtime, PendingCalls calls, long timeoutNanos) {
    this(runtime, calls, timeoutNanos, true);
  }

  public CallExecutor withTimeout(long nanos) {
    return new CallExecutor(runtime, calls, nanos, interruptible);
  }

  /** For calls that give something back, which a thread often makes because it was interrupted. */
  public CallExecutor uninterruptibly() {
    return new CallExecutor(runtime, calls, timeoutNanos, false);
  }

  /** The loop wakes the caller directly, so this needs no worker, and is safe within one. */
  public <R extends @Nullable Object> R sync(CallRequest<R> request) {
    CompletableFuture<Outcome<R>> ended = new CompletableFuture<>();
    PendingCall<R> call = calls.start(request, timeoutNanos, Runnable::run, ended::complete);
    try {
      runtime.await(ended);
    } catch (InterruptedException e) {
      if (interruptible) {
        // Only the loop knows whether the call may still take effect.
        runtime.loop().execute(() -> call.abort("the calling thread was interrupted"));
      }
      Thread.currentThread().interrupt();
    }
    Outcome<R> outcome = ended.join();
    if (outcome instanceof Outcome.Success<R> done) {
      return done.result();
    }
    Throwable failure = toException(request.name(), outcome);
    if (failure instanceof Error error) {
      throw error;
    }
    throw failure instanceof RuntimeException e ? e : new CompletionException(failure);
  }

  public <R extends @Nullable Object> CompletableFuture<R> async(CallRequest<R> request) {
    CompletableFuture<R> future = new CompletableFuture<>();
    try {
      calls.start(
          request,
          timeoutNanos,
          runtime.callbacks(),
          outcome -> complete(future, request, outcome));
    } catch (UnavailableException e) {
      future.completeExceptionally(e);
    }
    return future;
  }

  private static <R extends @Nullable Object> void complete(
      CompletableFuture<R> future, CallRequest<R> request, Outcome<R> outcome) {
    if (outcome instanceof Outcome.Success<R> done) {
      future.complete(done.result());
    } else {
      future.completeExceptionally(toException(request.name(), outcome));
    }
  }

  /** The exception for an outcome other than success, of a call on the given name. */
  public static Throwable toException(String about, Outcome<?> outcome) {
    String name = Strings.quote(about);
    if (outcome instanceof Outcome.NotApplied<?> failure) {
      return new UnavailableException("not applied to " + name + ": " + failure.reason());
    }
    if (outcome instanceof Outcome.Unknown<?> failure) {
      return new OutcomeUnknownException("outcome unknown for " + name + ": " + failure.reason());
    }
    if (outcome instanceof Outcome.Denied<?> failure) {
      return new PermissionDeniedException("not applied to " + name + ": " + failure.reason());
    }
    Throwable thrown = ((Outcome.Thrown<?>) outcome).cause();
    if (thrown instanceof UnreadableState) {
      return new UnreadableObjectException("not applied to " + name + ": " + thrown.getMessage());
    }
    if (thrown instanceof LeaseNotHeld) {
      return new NotHeldException(name + " " + thrown.getMessage());
    }
    return thrown instanceof TypeMismatch
        ? new WrongTypeException(name + " " + Strings.escape(String.valueOf(thrown.getMessage())))
        : thrown;
  }
}
