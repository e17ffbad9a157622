package io.quorate.cli.internal.backup;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.primitives.Bytes;
import io.quorate.construction.internal.object.LeaseBinding;
import io.quorate.construction.internal.object.Lifetime;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.fuzz.FuzzTarget;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Reads a backup. The input gets its right checksum here, since a fuzzer cannot find one. What is
 * accepted must be written back byte for byte, or a restore would store something else.
 */
public final class BackupTarget implements FuzzTarget {
  @Override
  public List<byte[]> seeds() throws IOException {
    List<BackupEntry> entries = new ArrayList<>();
    for (BackupEntry.Kind kind : BackupEntry.Kind.values()) {
      entries.add(
          new BackupEntry(
              kind,
              "café",
              new ObjectState(
                  "value", new byte[] {1, 2}, 3, 4, new Lifetime(5, new LeaseBinding("l", 6)))));
    }
    byte[] backup = write(new BackupSummary(7, 8, entries.size(), 9, ""), entries);
    return List.of(
        Arrays.copyOf(backup, backup.length - BackupFormat.newDigest().getDigestLength()));
  }

  @Override
  public boolean accepts(byte[] input) throws IOException {
    byte[] backup = Bytes.concat(input, BackupFormat.newDigest().digest(input));
    List<BackupEntry> entries = new ArrayList<>();
    BackupSummary summary;
    try {
      summary = BackupReader.read(new ByteArrayInputStream(backup), entries::add);
    } catch (BackupReader.InvalidBackupException refused) {
      return false;
    }
    checkState(Arrays.equals(write(summary, entries), backup), "the backup was misread");
    return true;
  }

  private static byte[] write(BackupSummary summary, List<BackupEntry> entries) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    BackupWriter writer = new BackupWriter(out, summary.cluster(), summary.takenMicros());
    for (BackupEntry entry : entries) {
      writer.write(entry);
    }
    writer.finish(summary.highest());
    return out.toByteArray();
  }
}
