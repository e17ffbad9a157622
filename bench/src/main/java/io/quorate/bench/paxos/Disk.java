package io.quorate.bench.paxos;

import com.google.protobuf.ByteString;
import io.quorate.bench.paxos.wire.Row;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A member's durable store: rows of a key and a value, sorted by the keys' unsigned bytes. A disk
 * that fails stops its member.
 */
interface Disk {
  /** Returns what is durable under the key, which is empty if nothing is. */
  ByteString read(ByteString key);

  /** Returns the rows that are durable now, whatever is written later. */
  Cursor scan(Range range);

  /**
   * Applies the changes atomically and in order, and calls back on the loop once they are durable.
   * Only one write may be in progress at a time.
   */
  void write(List<Change> changes, Runnable onDurable);

  /** The keys from one up to, but not including, another. */
  record Range(ByteString from, ByteString to) {}

  /** A part of a write. */
  sealed interface Change {}

  /** Sets a row. */
  record Put(ByteString key, ByteString value) implements Change {}

  /** Removes rows. */
  record Erase(Range range) implements Change {}

  /** A scan under way. */
  interface Cursor extends AutoCloseable {
    /** Returns the next row, or null at the end. */
    @Nullable Row next();

    @Override
    void close();
  }
}
