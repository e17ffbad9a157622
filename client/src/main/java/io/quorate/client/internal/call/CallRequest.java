package io.quorate.client.internal.call;

import io.quorate.construction.internal.call.ClientMetrics.Kind;
import io.quorate.construction.internal.call.PendingCall;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A call that is ready to start.
 *
 * @param kind its label in the metrics
 * @param name the object that it is about, for messages
 * @param bytes the size of its arguments, which counts against the limit on pending calls
 * @param start begins the work, on the loop
 */
public record CallRequest<R extends @Nullable Object>(
    Kind kind, String name, int bytes, Consumer<PendingCall<R>> start) {
  public CallRequest(String name, int bytes, Consumer<PendingCall<R>> start) {
    this(Kind.OTHER, name, bytes, start);
  }
}
