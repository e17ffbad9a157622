package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.object.Operation;
import org.jspecify.annotations.Nullable;

/**
 * A call, and the operation that it asks for.
 *
 * @param timeoutNanos how long the call had left when it was submitted
 */
record Invocation<R extends @Nullable Object>(
    PendingCall<R> call, Operation<R> operation, long timeoutNanos) {
  /** When it was submitted, on the loop's clock. */
  long submittedAt() {
    return call.deadline() - timeoutNanos;
  }
}
