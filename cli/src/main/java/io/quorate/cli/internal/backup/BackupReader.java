package io.quorate.cli.internal.backup;

import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.object.LeaseBinding;
import io.quorate.construction.internal.object.Lifetime;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.StoredText;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a backup, entry by entry. Only its end tells whether the entries can be trusted. */
final class BackupReader {
  /**
   * The file is not a backup that this release can restore. The message is worded to follow the
   * file's name.
   */
  static final class InvalidBackupException extends IOException {
    InvalidBackupException(String message) {
      super(message);
    }
  }

  private final MessageDigest digest = BackupFormat.newDigest();
  private final DataInputStream in;
  private int format;
  private long entries;

  private BackupReader(InputStream from) {
    in = new DataInputStream(new DigestInputStream(new BufferedInputStream(from, 1 << 16), digest));
  }

  static BackupSummary read(InputStream from, Consumer<BackupEntry> each) throws IOException {
    try {
      return new BackupReader(from).readAll(each);
    } catch (EOFException e) {
      throw new InvalidBackupException("is cut short or damaged: it ends before its checksum");
    }
  }

  private BackupSummary readAll(Consumer<BackupEntry> each) throws IOException {
    readFormat();
    long cluster = in.readLong();
    long takenMicros = in.readLong();
    for (byte tag = in.readByte(); tag != BackupFormat.END; tag = in.readByte()) {
      each.accept(readEntry(tag));
      entries++;
    }
    long count = in.readLong();
    long highest = in.readLong();
    byte[] expected = digest.digest();
    byte[] checksum = new byte[expected.length];
    in.readFully(checksum);
    require(Arrays.equals(checksum, expected), "its checksum does not match");
    require(count == entries, "the number of its entries is wrong");
    require(Math.max(highest, takenMicros) < Ticket.MAX_ROUND / 4, "its versions are out of range");
    require(in.read() < 0, "more follows after its end");
    return new BackupSummary(
        cluster, takenMicros, entries, highest, HexFormat.of().formatHex(checksum));
  }

  private void readFormat() throws IOException {
    byte[] start = in.readNBytes(BackupFormat.MAGIC.length);
    if (start.length == 0) {
      throw new InvalidBackupException("is empty");
    }
    if (!Arrays.equals(start, Arrays.copyOf(BackupFormat.MAGIC, start.length))) {
      throw new InvalidBackupException(
          "is not a Quorate backup, or has been compressed or copied as text");
    }
    format = in.readInt();
    if (format < 1 || format > BackupFormat.VERSION) {
      throw new InvalidBackupException(
          "has format %s, and this release reads up to format %d: a newer one wrote it, or it is damaged"
              .formatted(Integer.toUnsignedString(format), BackupFormat.VERSION));
    }
  }

  private BackupEntry readEntry(byte tag) throws IOException {
    BackupEntry.Kind kind =
        Stream.of(BackupEntry.Kind.values())
            .filter(known -> known.tag == tag)
            .findFirst()
            .orElseThrow(this::badEntry);
    String name = readText(Limits.MAX_CELL_NAME_BYTES);
    String type = readText(Limits.MAX_TYPE_BYTES);
    long version = in.readLong();
    long fence = in.readLong();
    Lifetime lifetime = new Lifetime(in.readLong(), readLease());
    byte[] bytes = readBytes(Limits.MAX_CELL_BYTES);
    if (name.isEmpty() || ObjectNames.isReserved(name)) {
      throw badEntry();
    }
    return new BackupEntry(kind, name, new ObjectState(type, bytes, version, fence, lifetime));
  }

  private @Nullable LeaseBinding readLease() throws IOException {
    String name = format < BackupFormat.VERSION_WITH_LEASES ? "" : readText(Limits.MAX_NAME_BYTES);
    if (ObjectNames.isReserved(name)) {
      throw badEntry();
    }
    return name.isEmpty() ? null : new LeaseBinding(name, in.readLong());
  }

  private String readText(int maxBytes) throws IOException {
    String text = StoredText.decode(readBytes(maxBytes));
    if (text == null) {
      throw badEntry();
    }
    return text;
  }

  private byte[] readBytes(int max) throws IOException {
    int length = in.readInt();
    if (length < 0 || length > max) {
      throw badEntry();
    }
    byte[] bytes = new byte[length];
    in.readFully(bytes);
    return bytes;
  }

  private InvalidBackupException badEntry() {
    return new InvalidBackupException("is damaged: entry " + (entries + 1) + " is malformed");
  }

  private static void require(boolean holds, String otherwise) throws InvalidBackupException {
    if (!holds) {
      throw new InvalidBackupException("is damaged: " + otherwise);
    }
  }
}
