package io.quorate.construction.internal.lease;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.construction.internal.types.State;
import io.quorate.construction.internal.types.StoredText;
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
 * @param claims in order of arrival. The first {@code permits} of them hold, and no others. With
 *     none, the object is absent.
 * @param heartbeat whether the latest change was a renewal by a holder
 */
public record Line(String type, int permits, List<Claim> claims, boolean heartbeat, long version) {
  private static final byte FORMAT = 1;
  private static final int HEAD_BYTES = 2 + 2 * Short.BYTES;
  private static final int CLAIM_BYTES = 4 * Long.BYTES + Integer.BYTES + Short.BYTES;

  public static Line absent(long version) {
    return new Line("", 0, List.of(), false, version);
  }

  /** Reads a state, or returns null if it has another type or a format that we do not know. */
  public static @Nullable Line of(State state) {
    if (state.isAbsent()) {
      return absent(state.version());
    }
    ByteBuffer in = ByteBuffer.wrap(state.bytes());
    try {
      if (!LeaseType.covers(state.type()) || in.get() != FORMAT) {
        return null;
      }
      boolean heartbeat = in.get() != 0;
      int permits = in.getChar();
      List<Claim> claims = new ArrayList<>();
      for (int left = in.getChar(); left > 0; left--) {
        Claim claim = readClaim(in);
        if (claim == null) {
          return null;
        }
        claims.add(claim);
      }
      return new Line(state.type(), permits, claims, heartbeat, state.version());
    } catch (BufferUnderflowException truncated) {
      return null;
    }
  }

  /** The claim's index, or -1. */
  public int placeOf(long id) {
    for (int i = 0; i < claims.size(); i++) {
      if (claims.get(i).id() == id) {
        return i;
      }
    }
    return -1;
  }

  public @Nullable Claim find(long id) {
    int place = placeOf(id);
    return place < 0 ? null : claims.get(place);
  }

  public List<Claim> holders() {
    return claims.subList(0, Math.min(permits, claims.size()));
  }

  /**
   * The watches that should hear of this state. A grant may be committed only as part of a later
   * state, so a holder's bell rings for as long as it holds. The first waiter hears of renewals
   * too, in order to time them. The others learn enough from their own renewals.
   */
  public Set<Long> bells() {
    Set<Long> bells = new HashSet<>();
    claims.stream().limit(permits + (heartbeat ? 1 : 0)).forEach(claim -> bells.add(claim.bell()));
    return bells;
  }

  /** The bell of the one claim that holds, whose release comes next; 0 if there may be several. */
  public long bellOfHolder() {
    return permits == 1 && !claims.isEmpty() ? claims.get(0).bell() : 0;
  }

  /**
   * The line with other claims, in which every free permit has gone to the next waiter. Each grant
   * takes a version of its own as its token, so tokens rise for as long as versions do.
   */
  Line with(List<Claim> changed, boolean isHeartbeat, long nextVersion) {
    List<Claim> next = new ArrayList<>(changed);
    long token = nextVersion;
    for (int i = 0; i < Math.min(permits, next.size()); i++) {
      if (!next.get(i).holds()) {
        next.set(i, next.get(i).granted(token++));
      }
    }
    return new Line(type, permits, next, isHeartbeat, Math.max(nextVersion, token - 1));
  }

  State toState() {
    if (claims.isEmpty()) {
      return State.absent(version);
    }
    int size = HEAD_BYTES;
    for (Claim claim : claims) {
      size += CLAIM_BYTES + claim.value().getBytes(UTF_8).length;
    }
    ByteBuffer out = ByteBuffer.allocate(size);
    out.put(FORMAT)
        .put((byte) (heartbeat ? 1 : 0))
        .putShort((short) permits)
        .putShort((short) claims.size());
    for (Claim claim : claims) {
      byte[] value = claim.value().getBytes(UTF_8);
      out.putLong(claim.id()).putInt(claim.leaseMillis()).putLong(claim.beat());
      out.putLong(claim.bell()).putLong(claim.token()).putShort((short) value.length).put(value);
    }
    return new State(type, out.array(), version);
  }

  private static @Nullable Claim readClaim(ByteBuffer in) {
    long id = in.getLong();
    int leaseMillis = in.getInt();
    long beat = in.getLong();
    long bell = in.getLong();
    long token = in.getLong();
    byte[] bytes = new byte[in.getChar()];
    in.get(bytes);
    String value = StoredText.decode(bytes);
    return value == null ? null : new Claim(id, leaseMillis, beat, bell, token, value);
  }
}
