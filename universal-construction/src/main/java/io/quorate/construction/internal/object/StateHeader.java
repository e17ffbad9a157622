package io.quorate.construction.internal.object;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.construction.internal.cell.Limits;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a proposal says of its state in its first bytes. Nodes go by it to send hints and to find
 * work for themselves. The proposal may never be committed, so no answer may rest on it.
 */
public record StateHeader(String type, long version, long fence, long expiresAt) {
  /** The most bytes that a header takes. */
  public static final int MAX_BYTES = 3 + 3 * Long.BYTES + Limits.MAX_TYPE_BYTES;

  private static final byte FORMAT = 1;
  private static final int FENCED = 1;
  private static final int EXPIRING = 2;

  public static StateHeader of(ObjectState state) {
    return new StateHeader(state.type(), state.version(), state.fence(), state.expiresAt());
  }

  /** Reads the start of a proposal, or returns null if a newer or a faulty client wrote it. */
  public static @Nullable StateHeader read(ByteBuffer in) {
    try {
      int flags = in.get() == FORMAT ? in.get() : -1;
      if ((flags & ~(FENCED | EXPIRING)) != 0) {
        return null;
      }
      long version = in.getLong();
      long fence = (flags & FENCED) != 0 ? in.getLong() : 0;
      long expiresAt = (flags & EXPIRING) != 0 ? in.getLong() : 0;
      byte[] type = new byte[Byte.toUnsignedInt(in.get())];
      in.get(type);
      String name = StoredText.decode(type);
      return name == null ? null : new StateHeader(name, version, fence, expiresAt);
    } catch (BufferUnderflowException truncated) {
      return null;
    }
  }

  /** Returns a buffer that holds this header, and has room for so many more bytes. */
  public ByteBuffer write(int more) {
    byte[] name = type.getBytes(UTF_8);
    int flags = (fence != 0 ? FENCED : 0) | (expiresAt != 0 ? EXPIRING : 0);
    int size = 3 + (1 + Integer.bitCount(flags)) * Long.BYTES + name.length;
    ByteBuffer out =
        ByteBuffer.allocate(size + more).put(FORMAT).put((byte) flags).putLong(version);
    if (fence != 0) {
      out.putLong(fence);
    }
    if (expiresAt != 0) {
      out.putLong(expiresAt);
    }
    return out.put((byte) name.length).put(name);
  }

  /** A state without a proposal around it. */
  @SuppressWarnings("ByteBufferBackingArray") // The buffer is allocated to the byte.
  public static byte[] encode(ObjectState state) {
    return of(state).write(state.bytes().length).put(state.bytes()).array();
  }

  /** The inverse of {@link #encode}; null for a format that we do not know. */
  public static @Nullable ObjectState stateIn(byte[] encoded) {
    ByteBuffer in = ByteBuffer.wrap(encoded);
    StateHeader header = read(in);
    return header == null
        ? null
        : header.with(Arrays.copyOfRange(encoded, in.position(), encoded.length));
  }

  public ObjectState with(byte[] bytes) {
    return new ObjectState(type, bytes, version, fence, expiresAt);
  }

  /** Whether nothing of the object needs keeping. A fence outlives its key, so it must stay. */
  public boolean isCollectableTombstone() {
    return type.isEmpty() && fence == 0;
  }
}
