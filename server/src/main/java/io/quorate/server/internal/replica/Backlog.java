package io.quorate.server.internal.replica;

import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The exchanges of all streams that wait for the disk. They stay in memory even if their streams
 * end, so no bound for each stream can limit them. When there are too many, streams take turns.
 */
final class Backlog {
  static final long MAX_BYTES = 16 << 20;

  private final Executor loop;
  private final Set<Conversation> waiting = new LinkedHashSet<>();
  private @Nullable Conversation onTurn;
  private long bytes;
  private boolean wakeQueued;

  Backlog(Executor loop) {
    this.loop = loop;
  }

  /** Whether the conversation may perform an exchange now. If not, it will be told to proceed. */
  boolean admits(Conversation conversation) {
    if (bytes < MAX_BYTES && (waiting.isEmpty() || Objects.equals(conversation, onTurn))) {
      return true;
    }
    waiting.add(conversation);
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

  void forget(Conversation conversation) {
    waiting.remove(conversation);
  }

  private void wake() {
    wakeQueued = false;
    while (bytes < MAX_BYTES && !waiting.isEmpty()) {
      Conversation first = waiting.iterator().next();
      waiting.remove(first);
      onTurn = first;
      first.proceed();
    }
    onTurn = null;
  }
}
