package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Command;
import io.quorate.bench.paxos.wire.Result;
import io.quorate.bench.paxos.wire.Row;
import io.quorate.bench.paxos.wire.SavedSession;
import io.quorate.bench.paxos.wire.Writes;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * Detects duplicates, so that each command is applied at most once, however many slots hold a copy
 * of it. This is replicated state: it depends on the log alone.
 *
 * <p>A session keeps the results that its client may still ask for, and the least recently used
 * session makes room for a new one. A command that is old enough to have been applied under a
 * dropped session is never applied, and is answered as forgotten.
 */
final class ClientSessions {
  /** How far a client's ids may run ahead of its oldest open call. */
  static final int WINDOW = 4096;

  private static final class Session {
    /** No earlier session of this client applied anything after this slot. */
    final long horizon;

    final NavigableMap<Long, Result> results = new TreeMap<>();

    /** The client waits for no call with a lower id, so their results need not be kept. */
    long settled;

    long lastSlot;

    Session(long horizon) {
      this.horizon = horizon;
    }
  }

  private final int capacity;
  private final Map<Long, Session> byClient = new LinkedHashMap<>(16, 0.75f, true);

  /** The last slot in which any dropped session was used. */
  private long horizon;

  ClientSessions(Disk disk, KeyLayout.StateArea area, long horizon, int capacity) {
    this.capacity = capacity;
    this.horizon = horizon;
    try (Disk.Cursor rows = disk.scan(area.sessions())) {
      for (Row row = rows.next(); row != null; row = rows.next()) {
        SavedSession saved = KeyLayout.parse(SavedSession.parser(), row.getValue());
        Session session = new Session(saved.getHorizon());
        session.settled = saved.getSettled();
        session.lastSlot = saved.getLastSlot();
        saved.getResultsList().forEach(result -> session.results.put(result.getId(), result));
        byClient.put(saved.getClient(), session);
      }
    }
  }

  long horizon() {
    return horizon;
  }

  /**
   * Executes the commands that are new, and returns the results of all that the client still waits
   * for.
   */
  List<Result> apply(long slot, Writes writes, Function<Command, Result> execute) {
    Session session = open(writes.getClient());
    session.lastSlot = slot;
    session.settled = Math.max(session.settled, writes.getSettled());
    session.results.headMap(session.settled).clear();
    List<Result> results = new ArrayList<>(writes.getCommandsCount());
    for (Command command : writes.getCommandsList()) {
      if (command.getId() >= session.settled) {
        results.add(
            session.results.computeIfAbsent(
                command.getId(),
                id ->
                    command.getSince() < session.horizon ? forgotten(id) : execute.apply(command)));
      }
    }
    return results;
  }

  /** Rows are numbered by recency, so that a member that loads them drops the same ones next. */
  void save(GroupCommitWriter writer, KeyLayout.StateArea area) {
    long position = 0;
    for (Map.Entry<Long, Session> entry : byClient.entrySet()) {
      Session session = entry.getValue();
      SavedSession saved =
          SavedSession.newBuilder()
              .setClient(entry.getKey())
              .setSettled(session.settled)
              .setLastSlot(session.lastSlot)
              .setHorizon(session.horizon)
              .addAllResults(session.results.values())
              .build();
      // The number of sessions never falls, so this overwrites every old row.
      writer.put(area.session(position++), saved.toByteString());
    }
  }

  private Session open(long client) {
    Session session = byClient.computeIfAbsent(client, unused -> new Session(horizon));
    if (byClient.size() > capacity) {
      Iterator<Session> oldest = byClient.values().iterator();
      horizon = Math.max(horizon, oldest.next().lastSlot);
      oldest.remove();
    }
    return session;
  }

  private static Result forgotten(long id) {
    return Result.newBuilder().setId(id).setStatus(Result.Status.STATUS_FORGOTTEN).build();
  }
}
