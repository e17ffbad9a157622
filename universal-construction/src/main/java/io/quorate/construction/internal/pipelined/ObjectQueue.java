package io.quorate.construction.internal.pipelined;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One participant's calls on one object that wait to be taken into a batch, oldest first. */
final class ObjectQueue {
  private final String name;
  private final Deque<Invocation<?>> waiting = new ArrayDeque<>(2);
  private Consumer<Invocation<?>> onArrival = invocation -> {};

  /** How many of the waiting calls have ended. */
  private int aborted;

  ObjectQueue(String name) {
    this.name = name;
  }

  String name() {
    return name;
  }

  boolean isEmpty() {
    return waiting.isEmpty();
  }

  /** Names who hears of new calls, in place of whoever did before. */
  void onArrival(Consumer<Invocation<?>> listener) {
    onArrival = listener;
  }

  void add(Invocation<?> invocation) {
    invocation.call().onCancel(this::onAbort);
    waiting.add(invocation);
    onArrival.accept(invocation);
  }

  /** Returns calls that a batch has left over, which go before all that wait. */
  void putBack(List<Invocation<?>> invocations) {
    for (int i = invocations.size() - 1; i >= 0; i--) {
      invocations.get(i).call().onCancel(this::onAbort);
      waiting.addFirst(invocations.get(i));
    }
  }

  long shortestTimeoutNanos() {
    long nanos = Long.MAX_VALUE;
    for (Invocation<?> invocation : waiting) {
      if (!invocation.call().hasEnded()) {
        nanos = Math.min(nanos, invocation.timeoutNanos());
      }
    }
    return nanos;
  }

  /** The next waiting call that is still open. */
  @Nullable Invocation<?> poll() {
    Invocation<?> next = waiting.poll();
    while (next != null && next.call().hasEnded()) {
      aborted--;
      next = waiting.poll();
    }
    return next;
  }

  /** Calls that time out behind a batch with a long deadline must not pile up. */
  private void onAbort() {
    if (++aborted > waiting.size() / 2) {
      waiting.removeIf(invocation -> invocation.call().hasEnded());
      aborted = 0;
    }
  }
}
