package io.quorate.client.internal.watch;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.internal.loop.Invariant;
import io.quorate.proto.internal.ReplicaProto;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/** The version that an observer has of each name, and the names at which hints point beyond it. */
final class WatchCursor {
  /** A name that is live, or is yet to be read. */
  private static final class Entry {
    /** The version that was delivered, or 0 if the observer knows the name as absent. */
    long version;

    /** The highest version hinted at since the latest read began. */
    long hinted;

    /** The seats whose present scan has named it. */
    int listedBy;

    boolean reading;
  }

  private final Map<String, Entry> entries = new LinkedHashMap<>();

  /** The names that wait for a read, in the order of their hints. None of them is being read. */
  private final Set<String> dirty = new LinkedHashSet<>();

  private long bytes;

  int size() {
    return entries.size();
  }

  long bytes() {
    return bytes;
  }

  Set<String> dirty() {
    return dirty;
  }

  void onHints(int voter, ReplicaProto.Hints hints) {
    int bit = 1 << voter;
    if (hints.getScanBegins()) {
      entries.values().forEach(entry -> entry.listedBy &= ~bit);
    }
    for (ReplicaProto.Hint hint : hints.getHintsList()) {
      Entry entry = entries.computeIfAbsent(hint.getName(), this::newEntry);
      entry.listedBy |= bit;
      markDirty(hint.getName(), entry, Math.max(1, hint.getVersion()));
    }
    if (hints.getScanEnds()) {
      // What the scan has left out may have been deleted, and forgotten, while we heard nothing.
      entries.forEach(
          (name, entry) ->
              markDirty(name, entry, (entry.listedBy & bit) == 0 ? Long.MAX_VALUE : 0));
    }
  }

  /** Spares a dirty name its read, if no hint points beyond a version that the observer knows. */
  boolean skipReadIfKnown(String name, long known) {
    Entry entry = requireNonNull(entries.get(name));
    Invariant.check(!entry.reading, "a dirty name is not being read");
    if (entry.hinted > known) {
      return false;
    }
    entry.version = Math.max(entry.version, known);
    entry.hinted = 0;
    return dirty.remove(name);
  }

  /** A read that begins now covers all hints so far. */
  void beginRead(String name) {
    Entry entry = requireNonNull(entries.get(name));
    entry.hinted = 0;
    entry.reading = true;
    dirty.remove(name);
  }

  void abortRead(String name) {
    Entry entry = requireNonNull(entries.get(name));
    entry.reading = false;
    entry.hinted = Long.MAX_VALUE; // The hints that the read was for are forgotten.

    dirty.add(name);
  }

  /** Takes the version that was found, or 0, and returns whether that is news to the observer. */
  boolean endRead(String name, long version) {
    Entry entry = requireNonNull(entries.get(name));
    Invariant.check(entry.reading, "only a read that has begun can end");
    Invariant.check(!dirty.contains(name), "a name that is being read is not dirty");
    boolean news = version != entry.version;
    entry.version = version;
    entry.reading = false;
    if (entry.hinted > version) { // A hint that came during the read may be about a later state.
      dirty.add(name);
    } else if (version == 0) {
      entries.remove(name);
      bytes -= weightOf(name);
    }
    return news;
  }

  /** Ends a read that found no usable state. The observer keeps what it knew of the name. */
  void endUnreadable(String name) {
    endRead(name, requireNonNull(entries.get(name)).version);
  }

  /** Every committed state after the delivered one has a higher version. */
  private void markDirty(String name, Entry entry, long version) {
    if (version > entry.version) {
      entry.hinted = Math.max(entry.hinted, version);
      if (!entry.reading) {
        dirty.add(name);
      }
    }
  }

  private Entry newEntry(String name) {
    bytes += weightOf(name);
    return new Entry();
  }

  private static long weightOf(String name) {
    return 128 + 2L * name.length();
  }
}
