package io.quorate.cli.internal.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.construction.internal.object.LeaseBinding;
import io.quorate.construction.internal.object.ObjectState;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.HexFormat;

/** Writes a backup, entry by entry. */
final class BackupWriter {
  private final MessageDigest digest = BackupFormat.newDigest();
  private final DataOutputStream out;
  private final long cluster;
  private final long takenMicros;
  private long entries;

  BackupWriter(OutputStream to, long cluster, long takenMicros) throws IOException {
    this.cluster = cluster;
    this.takenMicros = takenMicros;
    out =
        new DataOutputStream(new BufferedOutputStream(new DigestOutputStream(to, digest), 1 << 16));
    out.write(BackupFormat.MAGIC);
    out.writeInt(BackupFormat.VERSION);
    out.writeLong(cluster);
    out.writeLong(takenMicros);
  }

  void write(BackupEntry entry) throws IOException {
    ObjectState state = entry.state();
    out.writeByte(entry.kind().tag);
    writeBytes(entry.name().getBytes(UTF_8));
    writeBytes(state.type().getBytes(UTF_8));
    out.writeLong(state.version());
    out.writeLong(state.fence());
    out.writeLong(state.expiresAt());
    LeaseBinding lease = state.lifetime().lease();
    writeBytes((lease == null ? "" : lease.name()).getBytes(UTF_8));
    if (lease != null) {
      out.writeLong(lease.token());
    }
    writeBytes(state.bytes());
    entries++;
  }

  BackupSummary finish(long highest) throws IOException {
    out.writeByte(BackupFormat.END);
    out.writeLong(entries);
    out.writeLong(highest);
    out.flush();
    byte[] checksum = digest.digest();
    out.write(checksum);
    out.flush();
    return new BackupSummary(
        cluster, takenMicros, entries, highest, HexFormat.of().formatHex(checksum));
  }

  private void writeBytes(byte[] bytes) throws IOException {
    out.writeInt(bytes.length);
    out.write(bytes);
  }
}
