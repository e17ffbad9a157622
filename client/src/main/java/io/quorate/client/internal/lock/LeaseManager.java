package io.quorate.client.internal.lock;

import io.quorate.client.internal.call.PendingCleanups;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.pipelined.Participant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Starts one client's acquires and keep-alives, and keeps a {@link LockSession} for each lock that
 * the client waits for or holds. Its methods run on the loop.
 */
public final class LeaseManager {
  private final LockContext context;

  /** Invariant: none of them is closed, because a session removes itself as it closes. */
  private final Map<String, LockSession> sessions = new LinkedHashMap<>();

  public LeaseManager(
      EventLoop loop,
      Participant participant,
      WatchService watches,
      PendingCleanups cleanups,
      Supplier<String> timeoutCause) {
    this.context =
        new LockContext(new BackgroundCalls(loop, participant), watches, cleanups, timeoutCause);
  }

  /** Starts an {@link AcquireAttempt}, which ends the call. */
  <R> AcquireAttempt<R> acquire(
      AcquireRequest request, PendingCall<Optional<R>> call, Function<LeaseGrant, R> onGrant) {
    AcquireAttempt<R> attempt =
        new AcquireAttempt<>(context, sessionFor(request.name()), request, call, onGrant);
    attempt.start();
    return attempt;
  }

  /** Starts to renew a lease that has just been granted. */
  LeaseKeepAlive keepAlive(String name, LeaseGrant grant, BiConsumer<String, Runnable> onLost) {
    return keepAlive(sessionFor(name).issuerOf(grant), grant, onLost);
  }

  LeaseKeepAlive keepAlive(
      LeaseIssuer issuer, LeaseGrant grant, BiConsumer<String, Runnable> onLost) {
    return new LeaseKeepAlive(context, issuer, grant, onLost);
  }

  /** Ends the waits, tells the holders, and then gives their leases back. */
  public void close() {
    context.loop().checkInLoop();
    List.copyOf(sessions.values()).forEach(LockSession::close);
  }

  private LockSession sessionFor(String name) {
    context.loop().checkInLoop();
    return sessions.computeIfAbsent(
        name, unused -> new LockSession(context, name, () -> sessions.remove(name)));
  }
}
