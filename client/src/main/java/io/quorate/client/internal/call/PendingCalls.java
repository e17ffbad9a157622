package io.quorate.client.internal.call;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.UnavailableException;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.Invariant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries calls from users' threads to the loop, and makes sure that each of them ends: at the
 * latest by its deadline, or when the client closes. It also limits the memory that calls hold.
 */
public final class PendingCalls {
  private static final long MAX_PENDING_BYTES =
      Math.min(256 << 20, Runtime.getRuntime().maxMemory() / 3);
  private static final long BYTES_PER_CALL = 1024;

  /** The search for expired calls visits every call, so it also ends those that are this close. */
  private static final long EXPIRY_STEP_NANOS = MILLISECONDS.toNanos(2);

  private static final Outcome.NotApplied<Object> NO_ROOM =
      new Outcome.NotApplied<>("too many calls are pending in this client");

  private final EventLoop loop;
  private final Supplier<String> timeoutCause;
  private final ClientMetrics metrics;
  private final DeadlineTimer expiry;

  /**
   * The calls that the loop has not seen yet. Invariant: whoever adds one makes sure that a drain
   * is queued, or that close() finds it.
   */
  private final Queue<Pending<?>> inbox = new ConcurrentLinkedQueue<>();

  private final AtomicBoolean drainQueued = new AtomicBoolean();

  /** Invariant: the sum over all calls whose outcome has not been delivered, so never negative. */
  private final AtomicLong pendingBytes = new AtomicLong();

  private volatile boolean closed;

  /**
   * Invariant: only the loop touches this. Until the client closes, it holds the calls that have
   * started and not ended, and the expiry timer fires no later than the earliest of their
   * deadlines.
   */
  private final Set<Pending<?>> started = new LinkedHashSet<>();

  public PendingCalls(EventLoop loop, Supplier<String> timeoutCause, ClientMetrics metrics) {
    this.loop = loop;

    this.metrics = metrics;
    this.timeoutCause = timeoutCause;
    this.expiry = new DeadlineTimer(loop, this::expire);
  }

  /**
   * Starts a call from any thread.
   *
   * @param delivery runs {@code onOutcome}; the call counts as pending until then
   * @throws UnavailableException if there is no room for the call
   */
  public <R extends @Nullable Object> PendingCall<R> start(
      CallRequest<R> request,
      long timeoutNanos,
      Executor delivery,
      Consumer<Outcome<R>> onOutcome) {
    Pending<R> pending = new Pending<>(request, timeoutNanos, delivery, onOutcome);
    if (pendingBytes.addAndGet(pending.bytes()) > MAX_PENDING_BYTES) {
      pendingBytes.addAndGet(-pending.bytes());
      metrics.onCallEnded(request.kind(), NO_ROOM, 0);
      throw new UnavailableException("not applied: " + NO_ROOM.reason());
    }
    inbox.add(pending);
    // close() sets the flag and then empties the inbox. So either it finds this call, or we see the
    // flag here.
    if (closed && inbox.remove(pending)) {
      pendingBytes.addAndGet(-pending.bytes());
      throw new IllegalStateException("the client is closed");
    }
    if (!drainQueued.get() && drainQueued.compareAndSet(false, true)) {
      loop.execute(this::drain);
    }
    return pending.call;
  }

  /** The reason to give for a call that times out now. Call this on the loop. */
  public String timeoutCause() {
    return timeoutCause.get();
  }

  /** Whether the client has begun to close. */
  public boolean isClosed() {
    return closed;
  }

  public boolean hasPending() {
    return pendingBytes.get() > 0;
  }

  /** Aborts all calls and refuses new ones. Call this on the loop. */
  public void close() {
    loop.checkInLoop();
    closed = true;
    expiry.cancel();
    for (Pending<?> next = inbox.poll(); next != null; next = inbox.poll()) {
      started.add(next);
    }
    List.copyOf(started).forEach(pending -> pending.call.abort("the client was closed"));
  }

  private void drain() {
    drainQueued.set(false);
    for (Pending<?> next = inbox.poll(); next != null; next = inbox.poll()) {
      next.start();
    }
  }

  private void expire() {
    long now = loop.nanoTime();
    List<PendingCall<?>> expired = new ArrayList<>();
    for (Pending<?> pending : started) {
      if (pending.call.deadline() - now < EXPIRY_STEP_NANOS) {
        expired.add(pending.call);
      } else {
        expiry.fireNoLaterThan(pending.call.deadline());
      }
    }
    if (!expired.isEmpty()) {
      String cause = timeoutCause.get();
      expired.forEach(call -> call.timeOut(cause));
    }
  }

  private final class Pending<R extends @Nullable Object> {
    final CallRequest<R> request;
    final PendingCall<R> call;

    Pending(
        CallRequest<R> request,
        long timeoutNanos,
        Executor delivery,
        Consumer<Outcome<R>> onOutcome) {
      long since = loop.nanoTime();
      this.request = request;
      this.call =
          new PendingCall<>(
              since + timeoutNanos,
              outcome -> {
                loop.checkInLoop();
                started.remove(this);
                metrics.onCallEnded(request.kind(), outcome, loop.nanoTime() - since);
                delivery.execute(
                    () -> {
                      long left = pendingBytes.addAndGet(-bytes());
                      Invariant.check(left >= 0, "a call's bytes are released once");
                      onOutcome.accept(outcome);
                    });
              });
    }

    long bytes() {
      return BYTES_PER_CALL + request.bytes();
    }

    void start() {
      if (call.deadline() - loop.nanoTime() <= 0) {
        call.timeOut(timeoutCause.get());
      } else if (!call.hasEnded()) {
        started.add(this);
        expiry.fireNoLaterThan(call.deadline());
        request.start().accept(call);
      }
    }
  }
}
