package io.quorate.client.internal;

import io.quorate.client.NotHeldException;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.UnavailableException;
import io.quorate.client.UnreadableObjectException;
import io.quorate.client.WrongTypeException;
import io.quorate.client.internal.quorum.Text;
import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.types.NotHeld;
import io.quorate.construction.internal.types.Spoilt;
import io.quorate.construction.internal.types.TypeMismatch;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * Makes calls under one timeout, blocking or with a future, and turns outcomes into Java.
 *
 * @param interruptible whether interrupting a blocked thread ends its call
 */
record Caller(Platform platform, Calls calls, long timeoutNanos, boolean interruptible) {
  Caller(Platform platform, Calls calls, long timeoutNanos) {
    this(platform, calls, timeoutNanos, true);
  }

  Caller withTimeout(long nanos) {
    return new Caller(platform, calls, nanos, interruptible);
  }

  /** For calls that give something back, which a thread often makes because it was interrupted. */
  Caller uninterruptibly() {
    return new Caller(platform, calls, timeoutNanos, false);
  }

  /** The loop wakes the caller directly, so this needs no worker, and is safe within one. */
  <R extends @Nullable Object> R sync(Request<R> request) {
    CompletableFuture<Outcome<R>> ended = new CompletableFuture<>();
    Call<R> call = calls.start(request, timeoutNanos, Runnable::run, ended::complete);
    try {
      platform.await(ended);
    } catch (InterruptedException e) {
      if (interruptible) {
        // Only the loop knows whether the call may still take effect.
        platform.loop().execute(() -> call.abandon("the calling thread was interrupted"));
      }
      Thread.currentThread().interrupt();
    }
    Outcome<R> outcome = ended.join();
    if (outcome instanceof Outcome.Done<R> done) {
      return done.result();
    }
    Throwable failure = failureOf(request.name(), outcome);
    if (failure instanceof Error error) {
      throw error;
    }
    throw failure instanceof RuntimeException e ? e : new CompletionException(failure);
  }

  <R extends @Nullable Object> CompletableFuture<R> async(Request<R> request) {
    CompletableFuture<R> future = new CompletableFuture<>();
    try {
      calls.start(
          request,
          timeoutNanos,
          platform.callbacks(),
          outcome -> complete(future, request, outcome));
    } catch (UnavailableException e) {
      future.completeExceptionally(e);
    }
    return future;
  }

  private static <R extends @Nullable Object> void complete(
      CompletableFuture<R> future, Request<R> request, Outcome<R> outcome) {
    if (outcome instanceof Outcome.Done<R> done) {
      future.complete(done.result());
    } else {
      future.completeExceptionally(failureOf(request.name(), outcome));
    }
  }

  /** The exception for an outcome other than success, of a call on the given name. */
  static Throwable failureOf(String about, Outcome<?> outcome) {
    String name = Text.quote(about);
    if (outcome instanceof Outcome.NotApplied<?> failure) {
      return new UnavailableException("not applied to " + name + ": " + failure.reason());
    }
    if (outcome instanceof Outcome.Unknown<?> failure) {
      return new OutcomeUnknownException("outcome unknown for " + name + ": " + failure.reason());
    }
    if (outcome instanceof Outcome.Denied<?> failure) {
      return new PermissionDeniedException("not applied to " + name + ": " + failure.reason());
    }
    Throwable thrown = ((Outcome.Threw<?>) outcome).thrown();
    if (thrown instanceof Spoilt) {
      return new UnreadableObjectException("not applied to " + name + ": " + thrown.getMessage());
    }
    if (thrown instanceof NotHeld) {
      return new NotHeldException(name + " " + thrown.getMessage());
    }
    return thrown instanceof TypeMismatch
        ? new WrongTypeException(name + " " + Text.escape(String.valueOf(thrown.getMessage())))
        : thrown;
  }
}
