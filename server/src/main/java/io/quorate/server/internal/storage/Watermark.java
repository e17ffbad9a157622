package io.quorate.server.internal.storage;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * How far the write-ahead log is known to have been synced. RocksDB recovers up to the first bad
 * record, which is right for a torn end and loses acknowledged writes anywhere else. The mark tells
 * the two apart.
 *
 * <p>It is written after each sync and never synced itself. So it may lag after a power cut, and it
 * is never ahead.
 */
final class Watermark implements Closeable {
  private final FileChannel file;
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(2 * Long.BYTES);

  Watermark(Path path) throws IOException {
    file =
        FileChannel.open(
            path, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
  }

  /** Zero if there is no intact mark. */
  long read() throws IOException {
    int length = file.read(buffer.clear(), 0);
    long sequence = buffer.getLong(0);
    return length == buffer.capacity() && buffer.getLong(Long.BYTES) == ~sequence ? sequence : 0;
  }

  void raise(long sequence) throws IOException {
    file.write(buffer.clear().putLong(sequence).putLong(~sequence).flip(), 0);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
