package io.quorate.server.internal.session;

import io.quorate.construction.internal.loop.CoalescedTask;
import io.quorate.construction.internal.loop.Invariant;
import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The exchanges of all streams that wait for the disk. They stay in memory even if their streams
 * end, so no bound for each stream can limit them. When there are too many, streams take turns.
 */
final class WriteBackpressure {
  static final long MAX_BYTES = 16 << 20;

  private final CoalescedTask wakeTask;
  private final Set<ReplicaSession> waiting = new LinkedHashSet<>();
  private @Nullable ReplicaSession resumed;
  private long bytes;

  WriteBackpressure(Executor loop) {
    this.wakeTask = new CoalescedTask(loop, this::wake);
  }

  /** Whether the conversation may perform an exchange now. If not, it will be told to proceed. */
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
