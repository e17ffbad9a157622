package io.quorate.construction.internal.type.semaphore;

import io.quorate.construction.internal.object.BinaryReader;
import io.quorate.construction.internal.object.BinaryWriter;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TimedLease;
import io.quorate.construction.internal.object.TypeMismatch;
import io.quorate.construction.internal.object.UnreadableState;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The holders and waiters of a lock, an election or a semaphore.
 *
 * @param entries in order of arrival. Invariant: the first {@code permits} of them hold a permit,
 *     and no others. With no entries, the object is absent.
 * @param renewedByHolder whether the latest change was a renewal by a holder
 */
public record SemaphoreState(
    String type, int permits, List<LeaseEntry> entries, boolean renewedByHolder, long version) {

  private static final int FORMAT = 1;

  public static SemaphoreState absent(long version) {
    return new SemaphoreState("", 0, List.of(), false, version);
  }

  /** Reads a state, or returns null if it has another type or is unreadable. */
  public static @Nullable SemaphoreState of(ObjectState state) {
    try {
      return decode(state, SemaphoreType.NAMES);
    } catch (TypeMismatch | UnreadableState e) {
      return null;
    }
  }

  /** Reads a state that has to be absent, or of one of these types. */
  public static SemaphoreState decode(ObjectState state, List<String> types) {
    if (!types.contains(state.type()) && !state.existsAs(types.get(0))) {
      return absent(state.version());
    }
    BinaryReader in = new BinaryReader(state.type(), state.bytes());
    in.check(in.getUnsignedByte() == FORMAT);
    boolean renewedByHolder = in.getUnsignedByte() != 0;
    int permits = in.getUnsignedShort();
    List<LeaseEntry> entries = in.getList(in.getUnsignedShort(), LeaseEntry::read);
    return new SemaphoreState(state.type(), permits, entries, renewedByHolder, state.version());
  }

  /** The entry's place in the order of arrival, or -1. */
  public int indexOf(long id) {
    for (int i = 0; i < entries.size(); i++) {
      if (entries.get(i).id() == id) {
        return i;
      }
    }
    return -1;
  }

  public @Nullable LeaseEntry find(long id) {
    int index = indexOf(id);
    return index < 0 ? null : entries.get(index);
  }

  public List<LeaseEntry> holders() {
    return entries.subList(0, Math.min(permits, entries.size()));
  }

  public List<TimedLease> leases() {
    return entries.stream().map(LeaseEntry::lease).toList();
  }

  /**
   * The watches that have to hear of this state. A grant may be committed only as part of a later
   * state, so a holder hears of every state for as long as it holds. The first waiter hears of the
   * holders' renewals, in order to time them. The others learn enough from their own renewals.
   */
  Set<Long> watchersToNotify() {
    return entries.stream()
        .limit(permits + (renewedByHolder ? 1 : 0))
        .map(LeaseEntry::watcherId)
        .collect(Collectors.toSet());
  }

  /**
   * This state with other entries, in which every free permit has gone to the next waiter. Each
   * grant takes a version of its own as its token, so tokens rise for as long as versions do.
   */
  SemaphoreState with(List<LeaseEntry> changed, boolean byHolder, long nextVersion) {
    List<LeaseEntry> next = new ArrayList<>(changed);
    long token = nextVersion;
    for (int i = 0; i < Math.min(permits, next.size()); i++) {
      if (!next.get(i).holds()) {
        next.set(i, next.get(i).granted(token++));
      }
    }
    return new SemaphoreState(type, permits, next, byHolder, Math.max(nextVersion, token - 1));
  }

  SemaphoreState withRenewed(LeaseEntry entry, long nextVersion) {
    List<LeaseEntry> next = new ArrayList<>(entries);
    next.set(indexOf(entry.id()), entry);
    return with(next, entry.holds(), nextVersion);
  }

  ObjectState toState() {
    if (entries.isEmpty()) {
      return ObjectState.absent(version);
    }
    BinaryWriter out = new BinaryWriter().putByte(FORMAT).putByte(renewedByHolder ? 1 : 0);
    out.putShort(permits).putShort(entries.size());
    entries.forEach(entry -> entry.write(out));
    return new ObjectState(type, out.toBytes(), version);
  }
}
