package io.quorate.construction.internal.object;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Limits;
import org.jspecify.annotations.Nullable;

/**
 * What a proposal says of its state in its first bytes. Nodes go by it to send hints and to find
 * work for themselves. The proposal may never be committed, so no answer may rest on it.
 *
 * @param isMarked whether {@link TransactionMarks} come before the state's own bytes
 */
public record StateHeader(
    String type, long version, long fence, Lifetime lifetime, boolean isMarked) {
  /** The most bytes that a header takes. */
  public static final int MAX_BYTES =
      3 + 3 * Long.BYTES + LeaseBinding.MAX_BYTES + Limits.MAX_TYPE_BYTES;

  private static final int FORMAT = 1;
  private static final int FENCED = 1;
  private static final int EXPIRING = 2;
  private static final int BOUND = 4;
  private static final int MARKED = 8;

  public static StateHeader of(ObjectState state) {
    return new StateHeader(
        state.type(), state.version(), state.fence(), state.lifetime(), !state.marks().isEmpty());
  }

  /** The header of a proposal, or null if the cell is empty or unreadable. */
  public static @Nullable StateHeader of(Cell proposal) {
    try {
      return proposal.value().length == 0 ? null : read(readerOf(proposal.value()));
    } catch (UnreadableState e) {
      return null;
    }
  }

  /** A reader for bytes that begin with a header. */
  public static BinaryReader readerOf(byte[] bytes) {
    return new BinaryReader("object", bytes);
  }

  public static StateHeader read(BinaryReader in) {
    in.check(in.getUnsignedByte() == FORMAT);
    int flags = in.getUnsignedByte();
    in.check((flags & ~(FENCED | EXPIRING | BOUND | MARKED)) == 0);
    long version = in.getLong();
    long fence = (flags & FENCED) != 0 ? in.getLong() : 0;
    long expiresAt = (flags & EXPIRING) != 0 ? in.getLong() : 0;
    LeaseBinding lease = (flags & BOUND) != 0 ? LeaseBinding.read(in) : null;
    return new StateHeader(
        in.getText(in.getUnsignedByte()),
        version,
        fence,
        new Lifetime(expiresAt, lease),
        (flags & MARKED) != 0);
  }

  /** Returns a writer that holds this header, and has room for so many more bytes. */
  public BinaryWriter write(int more) {
    int numbers = 1 + (fence != 0 ? 1 : 0) + (lifetime.expiresAt() != 0 ? 1 : 0);
    return writeTo(new BinaryWriter(3 + numbers * Long.BYTES + type.length() + more));
  }

  public BinaryWriter writeTo(BinaryWriter out) {
    long expiresAt = lifetime.expiresAt();
    LeaseBinding lease = lifetime.lease();
    int flags =
        (fence != 0 ? FENCED : 0) | (expiresAt != 0 ? EXPIRING : 0) | (lease != null ? BOUND : 0);
    out.putByte(FORMAT).putByte(flags | (isMarked ? MARKED : 0)).putLong(version);
    if (fence != 0) {
      out.putLong(fence);
    }
    if (expiresAt != 0) {
      out.putLong(expiresAt);
    }
    if (lease != null) {
      lease.write(out);
    }
    byte[] name = type.getBytes(UTF_8);
    return out.putByte(name.length).put(name);
  }

  /** Encodes a state without a proposal around it. */
  public static byte[] encode(ObjectState state) {
    byte[] body = bodyOf(state);
    return of(state).write(body.length).put(body).toBytes();
  }

  /** All of a state that its header does not say: its marks if it has any, and its bytes. */
  public static byte[] bodyOf(ObjectState state) {
    if (state.marks().isEmpty()) {
      return state.bytes();
    }
    BinaryWriter out = new BinaryWriter(256 + 2 * state.bytes().length);
    state.marks().write(out);
    return out.put(state.bytes()).toBytes();
  }

  /** The inverse of {@link #encode}; null if the bytes are unreadable. */
  public static @Nullable ObjectState stateIn(byte[] encoded) {
    try {
      BinaryReader in = readerOf(encoded);
      return read(in).with(in.getBytes(in.remaining()));
    } catch (UnreadableState e) {
      return null;
    }
  }

  /**
   * The state with this header and this {@linkplain #bodyOf body}.
   *
   * @throws UnreadableState if its marks are malformed
   */
  public ObjectState with(byte[] body) {
    if (!isMarked) {
      return new ObjectState(type, body, version, fence, lifetime);
    }
    BinaryReader in = readerOf(body);
    TransactionMarks marks = TransactionMarks.read(in);
    return new ObjectState(type, in.getBytes(in.remaining()), version, fence, lifetime, marks);
  }

  /**
   * Whether the object is deleted and may be forgotten. A fence has to outlive its key, and a
   * transaction may depend on a mark.
   */
  public boolean isCollectableTombstone() {
    return type.isEmpty() && fence == 0 && !isMarked;
  }
}
