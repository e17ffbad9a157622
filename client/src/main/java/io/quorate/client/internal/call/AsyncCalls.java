package io.quorate.client.internal.call;

import io.quorate.client.internal.QuorateClient;
import io.quorate.construction.internal.call.PendingCall;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * The SDK's way from a user's thread to the loop and back, with the default deadline, for a
 * protocol that is to be compared with the SDK's.
 */
public final class AsyncCalls {
  private final CallExecutor caller;

  public AsyncCalls(ClientRuntime runtime, Supplier<String> timeoutCause) {
    PendingCalls calls = new PendingCalls(runtime.loop(), timeoutCause);
    this.caller = new CallExecutor(runtime, calls, QuorateClient.DEFAULT_TIMEOUT.toNanos());
  }

  /** Takes the parts of a {@link CallRequest}. */
  public <R> CompletableFuture<R> start(String name, int bytes, Consumer<PendingCall<R>> start) {
    return caller.async(new CallRequest<>(name, bytes, start));
  }

  /** Ends every call. Belongs to the loop. */
  public void close() {
    caller.calls().close();
  }
}
