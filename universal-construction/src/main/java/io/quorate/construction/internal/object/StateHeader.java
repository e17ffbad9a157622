package io.quorate.construction.internal.object;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Limits;
import org.jspecify.annotations.Nullable;

/**
 * What a proposal says of its state in its first bytes. Nodes go by it to send hints and to find
 * work for themselves. The proposal may never be committed, so no answer may rest on it.
 */
public record StateHeader(String type, long version, long fence, long expiresAt) {
  /** The most bytes that a header takes. */
  public static final int MAX_BYTES = 3 + 3 * Long.BYTES + Limits.MAX_TYPE_BYTES;

  private static final int FORMAT = 1;
  private static final int FENCED = 1;
  private static final int EXPIRING = 2;

  public static StateHeader of(ObjectState state) {
    return new StateHeader(state.type(), state.version(), state.fence(), state.expiresAt());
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
    in.check((flags & ~(FENCED | EXPIRING)) == 0);
    long version = in.getLong();
    long fence = (flags & FENCED) != 0 ? in.getLong() : 0;
    long expiresAt = (flags & EXPIRING) != 0 ? in.getLong() : 0;
    return new StateHeader(in.getText(in.getUnsignedByte()), version, fence, expiresAt);
  }

  /** Returns a writer that holds this header, and has room for exactly so many more bytes. */
  public BinaryWriter write(int more) {
    byte[] name = type.getBytes(UTF_8);
    int flags = (fence != 0 ? FENCED : 0) | (expiresAt != 0 ? EXPIRING : 0);
    int size = 3 + (1 + Integer.bitCount(flags)) * Long.BYTES + name.length;
    BinaryWriter out =
        new BinaryWriter(size + more).putByte(FORMAT).putByte(flags).putLong(version);
    if (fence != 0) {
      out.putLong(fence);
    }
    if (expiresAt != 0) {
      out.putLong(expiresAt);
    }
    return out.putByte(name.length).put(name);
  }

  /** Encodes a state without a proposal around it. */
  public static byte[] encode(ObjectState state) {
    return of(state).write(state.bytes().length).put(state.bytes()).toBytes();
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

  public ObjectState with(byte[] bytes) {
    return new ObjectState(type, bytes, version, fence, expiresAt);
  }

  /** Whether the object is deleted and may be forgotten. A fence has to outlive its key. */
  public boolean isCollectableTombstone() {
    return type.isEmpty() && fence == 0;
  }
}
