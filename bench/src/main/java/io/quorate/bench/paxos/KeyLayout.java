package io.quorate.bench.paxos;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Parser;
import com.google.protobuf.UnsafeByteOperations;
import java.nio.ByteBuffer;

/**
 * The keys under which a member stores its data. The first byte of a key says what kind of row it
 * is.
 */
final class KeyLayout {
  static final ByteString PROMISED = tag('p');

  /** Says which of the two state areas holds the state. The other one receives snapshots. */
  static final ByteString ACTIVE_AREA = tag('s');

  private KeyLayout() {}

  static ByteString slot(long slot) {
    return tag('l').concat(encode(slot));
  }

  static Disk.Range slots(long first, long last) {
    return new Disk.Range(slot(first), slot(last + 1));
  }

  static ByteString encode(long number) {
    return UnsafeByteOperations.unsafeWrap(ByteBuffer.allocate(Long.BYTES).putLong(number).array());
  }

  /** A missing row counts as zero. */
  static long decode(ByteString bytes) {
    return bytes.isEmpty() ? 0 : bytes.asReadOnlyByteBuffer().getLong();
  }

  /** Parses what a member has written itself. */
  static <M> M parse(Parser<M> parser, ByteString bytes) {
    try {
      return parser.parseFrom(bytes);
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException("a stored record is damaged", e);
    }
  }

  private static ByteString tag(int tag) {
    return ByteString.copyFrom(new byte[] {(byte) tag});
  }

  /**
   * A range of keys with room for one whole state. There are two, so that a snapshot of any size
   * can be received into the unused one and then installed by one small write.
   */
  enum StateArea {
    LEFT,
    RIGHT;

    private final ByteString prefix = tag(name().charAt(0));
    private final ByteString values = prefix.concat(tag('v'));
    private final ByteString counters = prefix.concat(tag('c'));

    static StateArea active(Disk disk) {
      return disk.read(ACTIVE_AREA).equals(RIGHT.prefix) ? RIGHT : LEFT;
    }

    void activate(GroupCommitWriter writer) {
      writer.put(ACTIVE_AREA, prefix);
    }

    StateArea other() {
      return this == LEFT ? RIGHT : LEFT;
    }

    Disk.Range all() {
      return new Disk.Range(prefix, tag(prefix.byteAt(0) + 1));
    }

    /** Translates a key of either area into the same key in this area. */
    ByteString rebase(ByteString key) {
      return prefix.concat(key.substring(1));
    }

    ByteString checkpoint() {
      return prefix;
    }

    ByteString item(ItemName name) {
      return (name.isCounter() ? counters : values).concat(name.key());
    }

    ByteString session(long position) {
      return prefix.concat(tag('s')).concat(encode(position));
    }

    Disk.Range sessions() {
      return new Disk.Range(session(0), session(Long.MAX_VALUE));
    }
  }
}
