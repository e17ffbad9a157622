package io.quorate.server.internal.storage;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The number of the latest batch that is known to have been synced. RocksDB recovers up to the
 * first bad record, which is right for a torn end and loses acknowledged writes anywhere else. The
 * mark tells the two apart.
 *
 * <p>It is written after each sync, and synced itself only on opening and closing. So it may lag
 * after a power cut, and it is never ahead.
 */
final class SyncedBatchMark implements Closeable {
  private static final int BYTES = 2 * Long.BYTES;

  private final FileChannel file;
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(BYTES);

  SyncedBatchMark(Path path) throws IOException {
    file = FileChannel.open(path, CREATE, WRITE);
  }

  /** Without its mark a store cannot be shown to be whole, so losing it counts as damage. */
  static long read(Path path) throws IOException {
    if (!Files.exists(path)) {
      throw StorageException.damaged(path + " is missing");
    }
    try (InputStream in = Files.newInputStream(path)) {
      ByteBuffer mark = ByteBuffer.wrap(in.readNBytes(BYTES));
      if (mark.limit() < BYTES || mark.getLong(0) != ~mark.getLong(Long.BYTES)) {
        throw StorageException.damaged(path + " fails its check");
      }
      return mark.getLong(0);
    }
  }

  void raise(long batch) throws IOException {
    file.write(buffer.clear().putLong(batch).putLong(~batch).flip(), 0);
  }

  void sync() throws IOException {
    file.force(false);
  }

  @Override
  public void close() throws IOException {
    try (file) {
      sync();
    }
  }
}
