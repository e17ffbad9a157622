package io.quorate.client.internal.call;

import static java.util.Objects.requireNonNull;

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
import io.quorate.construction.internal.type.ObjectTypes;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes calls for users' threads, either blocking or with a future, and turns their failures into
 * the public exceptions. All of its calls have the same timeout.
 *
 * @param interruptible whether interrupting a blocked thread aborts its call
 */
public record CallExecutor(
    ClientRuntime runtime, PendingCalls calls, long timeoutNanos, boolean interruptible) {
  public CallExecutor(ClientRuntime runtime, PendingCalls calls, long timeoutNanos) {
    this(runtime, calls, timeoutNanos, true);
  }

  public CallExecutor withTimeout(long nanos) {
    return new CallExecutor(runtime, calls, nanos, interruptible);
  }

  /** For calls that release something, which a thread often makes just after an interrupt. */
  public CallExecutor uninterruptibly() {
    return new CallExecutor(runtime, calls, timeoutNanos, false);
  }

  /**
   * Blocks until the call ends. The loop wakes this thread directly, so this needs no callback
   * thread, and is safe to use on one.
   */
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
    return ended.join().fold(result -> result, failure -> rethrow(request.name(), failure));
  }

  /** Starts the call. Cancelling the future does not stop it. */
  public <R extends @Nullable Object> CompletableFuture<R> async(CallRequest<R> request) {
    CompletableFuture<R> future = new CompletableFuture<>();
    start(request, future, future::complete);
    return future;
  }

  /**
   * Starts a call that is aborted if its user cancels or completes the future first.
   *
   * @param start runs on the loop, unless the call is aborted before that
   * @param toValue makes the future's value from the call's result, and must not throw
   */
  public <T, R> CompletableFuture<R> asyncCancellable(
      String name,
      int bytes,
      BiConsumer<PendingCall<T>, CancellableResult<T>> start,
      Function<T, R> toValue) {
    CompletableFuture<R> future = new CompletableFuture<>();
    CancellableResult<T> delivery = new CancellableResult<>(runtime.loop(), future);
    PendingCall<T> call =
        start(
            new CallRequest<T>(name, bytes, started -> start.accept(started, delivery)),
            future,
            result -> delivery.offer(result, toValue.apply(result), future));
    var unused =
        future.whenComplete(
            (value, failure) -> {
              if (call != null && !delivery.wasOffered()) {
                runtime.loop().execute(() -> call.abort("its future was cancelled"));
              }
            });
    return future;
  }

  /** Runs code that makes blocking calls on a thread of its own, and completes the future there. */
  public <R extends @Nullable Object> CompletableFuture<R> asyncBlocking(Supplier<R> code) {
    if (calls.isClosed()) {
      throw new IllegalStateException("the client is closed");
    }
    CompletableFuture<R> future = new CompletableFuture<>();
    Consumer<Outcome.Failure<R>> onFailure =
        failure ->
            future.completeExceptionally(
                calls.isClosed() && failure.thrown() instanceof IllegalStateException
                    ? new UnavailableException("not applied: the client was closed")
                    : requireNonNull(failure.thrown()));
    try {
      runtime.blockingCode().execute(() -> Outcome.of(code).match(future::complete, onFailure));
    } catch (RejectedExecutionException full) {
      future.completeExceptionally(
          new UnavailableException("not applied: too many calls are pending in this client"));
    }
    return future;
  }

  /** Blocks until a call's future is complete, and throws what it failed with. */
  public <R> R join(CompletableFuture<R> future) {
    try {
      runtime.await(future);
      return future.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new OutcomeUnknownException("the calling thread was interrupted");
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  /** Starts a call whose failure goes to the future. Returns null if there was no room for it. */
  private <T extends @Nullable Object> @Nullable PendingCall<T> start(
      CallRequest<T> request, CompletableFuture<?> future, Consumer<T> onSuccess) {
    try {
      return calls.start(
          request,
          timeoutNanos,
          runtime.callbacks(),
          outcome ->
              outcome.match(
                  onSuccess,
                  failure -> future.completeExceptionally(toException(request.name(), failure))));
    } catch (UnavailableException e) {
      future.completeExceptionally(e);
      return null;
    }
  }

  /** Throws the exception that users see for this failure. */
  public static <R extends @Nullable Object> R rethrow(String name, Outcome.Failure<R> failure) {
    Throwable thrown = toException(name, failure);
    if (thrown instanceof Error error) {
      throw error;
    }
    throw thrown instanceof RuntimeException e ? e : new CompletionException(thrown);
  }

  /** The exception that users see when a call on the given name has failed. */
  public static Throwable toException(String about, Outcome.Failure<?> failure) {
    String name = Strings.quote(about);
    return switch (failure.kind()) {
      case NOT_APPLIED -> new UnavailableException(notApplied(name, failure.reason()));
      case DENIED -> new PermissionDeniedException(notApplied(name, failure.reason()));
      case UNKNOWN ->
          new OutcomeUnknownException("outcome unknown for " + name + ": " + failure.reason());
      case THROWN -> toPublic(name, ((Outcome.Thrown<?>) failure).cause());
    };
  }

  /** Replaces the construction's own exceptions. What users' code threw passes unchanged. */
  private static Throwable toPublic(String name, Throwable thrown) {
    if (thrown instanceof UnreadableState) {
      return new UnreadableObjectException(notApplied(name, String.valueOf(thrown.getMessage())));
    }
    if (thrown instanceof LeaseNotHeld) {
      return new NotHeldException(name + " " + thrown.getMessage());
    }
    if (thrown instanceof TypeMismatch mismatch) {
      String problem = Strings.escape(String.valueOf(mismatch.getMessage()));
      return new WrongTypeException(
          name + " " + problem + ". " + ObjectTypes.named(mismatch.actual()).usage());
    }
    return thrown;
  }

  private static String notApplied(String name, String reason) {
    return "not applied to " + name + ": " + reason;
  }
}
