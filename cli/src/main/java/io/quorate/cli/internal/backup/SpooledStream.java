package io.quorate.cli.internal.backup;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Lets a restore read a stream twice. The first pass copies what it reads into a temporary file, so
 * a stream that is no backup is refused at its first wrong byte and does not fill the disk.
 */
final class SpooledStream implements Restore.Source, Closeable {
  private final InputStream stream;
  private final Path directory;
  private final FileChannel copy;
  private boolean firstPass = true;

  SpooledStream(InputStream stream, Path directory) {
    this.stream = stream;
    this.directory = directory;
    try {
      // The copy holds all of a cluster's data. Only its owner may open it, and on Unix it loses
      // its name as it is opened, so that not even SIGKILL leaves it behind.
      Path file = Files.createTempFile(directory, "quorate-restore-", ".spool");
      copy = FileChannel.open(file, READ, WRITE, DELETE_ON_CLOSE);
    } catch (IOException e) {
      throw cannotSpool(e);
    }
  }

  @Override
  public InputStream rewind() throws IOException {
    if (firstPass) {
      firstPass = false;
      return new CopyingStream();
    }
    return Channels.newInputStream(copy.position(0));
  }

  @Override
  public void close() throws IOException {
    copy.close();
  }

  private void append(ByteBuffer bytes) {
    try {
      while (bytes.hasRemaining()) {
        copy.write(bytes);
      }
    } catch (IOException e) {
      throw cannotSpool(e);
    }
  }

  /** Unchecked, so that it is not reported as a failure to read the backup. */
  private UncheckedIOException cannotSpool(IOException e) {
    return new UncheckedIOException(
        "cannot keep a copy of the stream in %s: %s; set TMPDIR to a directory with room for it"
            .formatted(BackupFiles.nameOf(directory), FileErrors.reasonOf(e)),
        e);
  }

  private final class CopyingStream extends InputStream {
    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int count = stream.read(into, offset, length);
      if (count > 0) {
        append(ByteBuffer.wrap(into, offset, count));
      }
      return count;
    }
  }
}
