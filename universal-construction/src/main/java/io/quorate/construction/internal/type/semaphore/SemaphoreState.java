package io.quorate.construction.internal.type.semaphore;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.StoredText;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The state of a lock, an election or a semaphore.
 *
 * @param entries in order of arrival. The first {@code permits} of them hold, and no others. With
 *     none, the object is absent.
 * @param byHolder whether the latest change was a renewal by a holder
 */
public record SemaphoreState(
    String type, int permits, List<LeaseEntry> entries, boolean renewedByHolder, long version) {
  private static final byte FORMAT = 1;
  private static final int HEAD_BYTES = 2 + 2 * Short.BYTES;
  private static final int ENTRY_BYTES = 4 * Long.BYTES + Integer.BYTES + Short.BYTES;

  public static SemaphoreState absent(long version) {
    return new SemaphoreState("", 0, List.of(), false, version);
  }

  /** Reads a state, or returns null if it has another type or a format that we do not know. */
  public static @Nullable SemaphoreState of(ObjectState state) {
    if (state.isAbsent()) {
      return absent(state.version());
    }
    ByteBuffer in = ByteBuffer.wrap(state.bytes());
    try {
      if (!SemaphoreType.isSemaphoreType(state.type()) || in.get() != FORMAT) {
        return null;
      }
      boolean byHolder = in.get() != 0;
      int permits = in.getChar();
      List<LeaseEntry> entries = new ArrayList<>();
      for (int left = in.getChar(); left > 0; left--) {
        LeaseEntry entry = readClaim(in);
        if (entry == null) {
          return null;
        }
        entries.add(entry);
      }
      return new SemaphoreState(state.type(), permits, entries, byHolder, state.version());
    } catch (BufferUnderflowException truncated) {
      return null;
    }
  }

  /** The claim's index, or -1. */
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

  /**
   * The watches that should hear of this state. A grant may be committed only as part of a later
   * state, so a holder's bell rings for as long as it holds. The first waiter hears of renewals
   * too, in order to time them. The others learn enough from their own renewals.
   */
  public Set<Long> watchersToNotify() {
    Set<Long> watchers = new HashSet<>();
    entries.stream()
        .limit(permits + (renewedByHolder ? 1 : 0))
        .forEach(entry -> watchers.add(entry.watcherId()));
    return watchers;
  }

  /** The bell of the one claim that holds, whose release comes next; 0 if there may be several. */
  public long holderWatcherId() {
    return permits == 1 && !entries.isEmpty() ? entries.get(0).watcherId() : 0;
  }

  /**
   * The line with other claims, in which every free permit has gone to the next waiter. Each grant
   * takes a version of its own as its token, so tokens rise for as long as versions do.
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

  ObjectState toState() {
    if (entries.isEmpty()) {
      return ObjectState.absent(version);
    }
    int size = HEAD_BYTES;
    for (LeaseEntry entry : entries) {
      size += ENTRY_BYTES + entry.value().getBytes(UTF_8).length;
    }
    ByteBuffer out = ByteBuffer.allocate(size);
    out.put(FORMAT)
        .put((byte) (renewedByHolder ? 1 : 0))
        .putShort((short) permits)
        .putShort((short) entries.size());
    for (LeaseEntry entry : entries) {
      byte[] value = entry.value().getBytes(UTF_8);
      out.putLong(entry.id()).putInt(entry.leaseMillis()).putLong(entry.renewalNonce());
      out.putLong(entry.watcherId())
          .putLong(entry.token())
          .putShort((short) value.length)
          .put(value);
    }
    return new ObjectState(type, out.array(), version);
  }

  private static @Nullable LeaseEntry readClaim(ByteBuffer in) {
    long id = in.getLong();
    int leaseMillis = in.getInt();
    long beat = in.getLong();
    long bell = in.getLong();
    long token = in.getLong();
    byte[] bytes = new byte[in.getChar()];
    in.get(bytes);
    String value = StoredText.decode(bytes);
    return value == null ? null : new LeaseEntry(id, leaseMillis, beat, bell, token, value);
  }
}
