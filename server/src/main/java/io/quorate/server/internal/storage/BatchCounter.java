package io.quorate.server.internal.storage;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;

/**
 * Shows whether batches are missing from the middle of the store. RocksDB opens without a word if a
 * log is gone, or if its manifest has lost the entry for a table, and replays the later logs. So
 * each batch both records its number and adds one to a sum. After a gap the two differ for good.
 *
 * @param last the number of the latest batch, counted from 1
 * @param present how many batches there are
 */
record BatchCounter(long last, long present) {
  /** RocksDB's built-in operator, so that adding needs no read and no call back into Java. */
  static final String MERGE_OPERATOR = "uint64add";

  private static final byte[] LAST_KEY = "#last".getBytes(UTF_8);
  private static final byte[] PRESENT_KEY = "#present".getBytes(UTF_8);
  private static final byte[] ONE = encode(1);

  static BatchCounter of(RocksDB db) throws RocksDBException {
    return new BatchCounter(read(db, LAST_KEY), read(db, PRESENT_KEY));
  }

  static void count(WriteBatch batch, long number) throws RocksDBException {
    batch.put(LAST_KEY, encode(number));
    batch.merge(PRESENT_KEY, ONE);
  }

  boolean hasAllUpTo(long number) {
    return present == last && last >= number;
  }

  private static long read(RocksDB db, byte[] key) throws RocksDBException {
    byte[] value = db.get(key);
    return value == null ? 0 : ByteBuffer.wrap(value).order(LITTLE_ENDIAN).getLong();
  }

  private static byte[] encode(long number) {
    return ByteBuffer.allocate(Long.BYTES).order(LITTLE_ENDIAN).putLong(number).array();
  }
}
