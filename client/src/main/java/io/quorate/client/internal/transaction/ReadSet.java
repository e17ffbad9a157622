package io.quorate.client.internal.transaction;

import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TransactionMarks;
import io.quorate.proto.internal.ReplicaProto;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What one attempt of a transaction has read. It passes between the loop and the user's thread, and
 * only one of them has it at a time.
 */
final class ReadSet {
  static final int MAX_NAMES = 10_000;

  /** A prefix's tombstones are read too, so they have a limit of their own. */
  private static final int MAX_NAMES_AND_TOMBSTONES = 100_000;

  private final int maxMebibytes;

  /** The first state that was seen of each name. */
  private final Map<String, ObjectState> states = new LinkedHashMap<>();

  /**
   * States that were fetched in case they are needed. They count as read only once they are used.
   */
  private final Map<String, ObjectState> fetched = new HashMap<>();

  /** For each prefix that was scanned, what each page's replicas had forgotten by then. */
  private final Map<String, List<List<ReplicaProto.Purges>>> prefixes = new LinkedHashMap<>();

  private int names;
  private long bytes;

  ReadSet(int maxMebibytes) {
    this.maxMebibytes = maxMebibytes;
  }

  @Nullable ObjectState get(String name) {
    return states.get(name);
  }

  Map<String, ObjectState> states() {
    return states;
  }

  Map<String, List<List<ReplicaProto.Purges>>> prefixes() {
    return prefixes;
  }

  /** Whether a scan would have found the name if it existed. */
  boolean covers(String name) {
    return prefixes.keySet().stream().anyMatch(name::startsWith);
  }

  /**
   * Keeps a state, unless the name has been read before. A scan that did not find a name has read
   * it as absent, and a later state in its place would hide the change from the validation.
   *
   * @param scanned whether a scan came across it, as opposed to the user asking for it
   * @throws IllegalArgumentException if that would pass a limit
   */
  void add(String name, ObjectState state, boolean scanned) {
    if (hasRead(name)) {
      return;
    }
    int counted = scanned && state.isAbsent() ? 0 : 1;
    checkRoomFor(counted);
    if (!hasRoomFor(state)) {
      throw tooLarge();
    }
    if (states.size() >= MAX_NAMES_AND_TOMBSTONES) {
      throw new IllegalArgumentException("a transaction's prefixes hold too many deleted names");
    }
    names += counted;
    bytes += state.bytes().length;
    states.put(name, state.marks().isEmpty() ? state : state.withMarks(TransactionMarks.NONE));
  }

  /** Keeps a state for {@link #useFetched}, if there is room. */
  void addFetched(String name, ObjectState state) {
    if (hasRoomFor(state) && !fetched.containsKey(name)) {
      bytes += state.bytes().length;
      fetched.put(name, state.withMarks(TransactionMarks.NONE));
    }
  }

  /** Counts a fetched name as read. Returns false if it has to be read from the cluster. */
  boolean useFetched(String name) {
    ObjectState state = fetched.remove(name);
    if (state != null) {
      bytes -= state.bytes().length;
      add(name, state, false);
    }
    return hasRead(name);
  }

  private boolean hasRead(String name) {
    return states.containsKey(name) || covers(name);
  }

  IllegalArgumentException tooLarge() {
    return new IllegalArgumentException("a transaction reads at most " + maxMebibytes + " MiB");
  }

  private boolean hasRoomFor(ObjectState state) {
    return bytes + state.bytes().length <= (long) maxMebibytes << 20;
  }

  void checkRoomFor(int more) {
    if (names + more > MAX_NAMES) {
      throw new IllegalArgumentException("a transaction reads at most 10,000 names");
    }
  }

  /** Whether a name is still as it was read. Versions only rise, also across deletion. */
  boolean isUnchanged(String name, ObjectState now) {
    ObjectState seen = states.get(name);
    return now.marks().intent() == null
        && (seen == null
            ? now.isUnwritten()
            : seen.version() == now.version() && seen.isUnwritten() == now.isUnwritten());
  }
}
