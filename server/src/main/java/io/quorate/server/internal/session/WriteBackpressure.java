package io.quorate.server.internal.session;

import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The exchanges of all streams that wait for the disk. They stay in memory even if their streams
 * end, so no bound for each stream can limit them. When there are too many, streams take turns.
 */
public final class WriteBackpressure {
  public static final long MAX_BYTES = 16 << 20;

  private final Executor loop;
  private final Set<ReplicaSession> waiting = new LinkedHashSet<>();
  private @Nullable ReplicaSession resumed;
  private long bytes;
  private boolean wakeQueued;

  WriteBackpressure(Executor loop) {
    this.loop = loop;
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
    if (!waiting.isEmpty() && !wakeQueued) {
      wakeQueued = true;
      loop.execute(this::wake);
    }
  }

  void removeSession(ReplicaSession session) {
    waiting.remove(session);
  }

  private void wake() {
    wakeQueued = false;
    while (bytes < MAX_BYTES && !waiting.isEmpty()) {
      ReplicaSession first = waiting.iterator().next();
      waiting.remove(first);
      resumed = first;
      first.proceed();
    }
    resumed = null;
  }
}
