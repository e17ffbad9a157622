package io.quorate.client.internal.lock;

import io.quorate.client.internal.call.PendingCleanups;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.pipelined.Participant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** All the lines in which one client waits or holds. */
public final class LeaseManager {
  private final EventLoop loop;
  private final Participant participant;
  private final WatchService watches;
  private final PendingCleanups cleanups;
  private final Supplier<String> timeoutCause;
  private final Map<String, LockSession> sessions = new LinkedHashMap<>();

  public LeaseManager(
      EventLoop loop,
      Participant participant,
      WatchService watches,
      PendingCleanups cleanups,
      Supplier<String> timeoutCause) {
    this.cleanups = cleanups;
    this.loop = loop;
    this.participant = participant;
    this.watches = watches;
    this.timeoutCause = timeoutCause;
  }

  /** Ends the waits, tells the holders, and then gives their leases back. */
  public void close() {
    List.copyOf(sessions.values()).forEach(LockSession::close);
  }

  LockSession sessionFor(String name) {
    return sessions.computeIfAbsent(
        name,
        unused ->
            new LockSession(
                new SemaphoreCalls(new BackgroundCalls(loop, participant), name),
                watches,
                cleanups,
                () -> sessions.remove(name)));
  }

  PendingCleanups cleanups() {
    return cleanups;
  }

  EventLoop loop() {
    return loop;
  }

  String timeoutCause() {
    return timeoutCause.get();
  }
}
