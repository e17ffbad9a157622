package io.quorate.client.internal;

import io.quorate.construction.internal.cell.Call;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * The SDK's way from a user's thread to the loop and back, with the default deadline, for a
 * protocol that is to be compared with the SDK's.
 */
public final class AsyncCalls {
  private final Caller caller;

  public AsyncCalls(Platform platform, Supplier<String> timeoutCause) {
    Calls calls = new Calls(platform.loop(), timeoutCause);
    this.caller = new Caller(platform, calls, Client.DEFAULT_TIMEOUT.toNanos());
  }

  /** Takes the parts of a {@link Request}. */
  public <R> CompletableFuture<R> start(String name, int bytes, Consumer<Call<R>> start) {
    return caller.async(new Request<>(name, bytes, start));
  }

  /** Ends every call. Belongs to the loop. */
  public void close() {
    caller.calls().close();
  }
}
