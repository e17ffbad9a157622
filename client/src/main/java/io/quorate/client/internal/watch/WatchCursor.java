package io.quorate.client.internal.watch;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.internal.loop.Invariant;
import io.quorate.proto.internal.ReplicaProto;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/**
 * Tracks, for one watch, which version of each name the listener has, and which names have to be
 * read because a hint points beyond that version. Only the loop touches it.
 */
final class WatchCursor {
  /** A name that exists, or is yet to be read. */
  private static final class Entry {
    /** The version that was delivered, or 0 if the listener takes the name to be absent. */
    long version;

    /** The highest version hinted at since the latest read began. */
    long hinted;

    /** The set of voters whose present scan has listed the name. */
    int listedBy;

    boolean reading;
  }

  private final Map<String, Entry> entries = new LinkedHashMap<>();

  /**
   * The names that wait for a read, in the order of their hints. Invariant: each has an entry, and
   * none is being read, so a name has at most one read under way.
   */
  private final Set<String> dirty = new LinkedHashSet<>();

  /** Invariant: the sum of the weights of the names that have an entry. */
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
      // A name that the scan left out may have been deleted and purged while we heard nothing, so
      // it has to be read.
      entries.forEach(
          (name, entry) ->
              markDirty(name, entry, (entry.listedBy & bit) == 0 ? Long.MAX_VALUE : 0));
    }
  }

  /** Skips the read of a dirty name, if no hint points beyond a version that the listener knows. */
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

  /**
   * Takes the version that was found, or 0 for absent, and returns whether the listener has to be
   * told.
   */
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

  /** Ends a read that found no usable state. The listener keeps what it knew of the name. */
  void endUnreadable(String name) {
    endRead(name, requireNonNull(entries.get(name)).version);
  }

  /**
   * Ignores a hint at the delivered version or below, because every later committed state has a
   * higher one.
   */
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
