package io.quorate.server.internal.session;

import io.quorate.construction.internal.loop.CoalescedTask;
import io.quorate.construction.internal.loop.Invariant;
import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the bytes that wait for the disk, over all sessions. They stay in memory even if their
 * sessions end, so no bound for each session can limit them. At the bound, sessions take turns.
 */
final class WriteBackpressure {
  static final long MAX_BYTES = 16 << 20;

  private final CoalescedTask wakeTask;
  private final Set<ReplicaSession> waiting = new LinkedHashSet<>();

  /** The session whose turn it is, which may go ahead of those that wait. */
  private @Nullable ReplicaSession resumed;

  private long bytes;

  WriteBackpressure(Executor loop) {
    this.wakeTask = new CoalescedTask(loop, this::wake);
  }

  /** Whether the session may perform an exchange now. If not, it will be told to proceed. */
  boolean admits(ReplicaSession session) {
    if (bytes < MAX_BYTES && (waiting.isEmpty() || Objects.equals(session, resumed))) {
      return true;
    }
    waiting.add(session);
    return false;
  }

  void add(long more) {
    bytes += more;
  }

  void remove(long fewer) {
    bytes -= fewer;
    if (!waiting.isEmpty()) {
      wakeTask.request();
    }
  }

  void removeSession(ReplicaSession session) {
    waiting.remove(session);
  }

  private void wake() {
    Invariant.check(bytes >= 0, "no more bytes reach the disk than were waiting for it");
    while (bytes < MAX_BYTES && !waiting.isEmpty()) {
      ReplicaSession first = waiting.iterator().next();
      waiting.remove(first);
      resumed = first;
      first.proceed();
    }
    resumed = null;
  }
}
