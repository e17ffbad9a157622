package io.quorate.cli.internal.backup;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** What the writer and the reader of backups agree on. docs/backup.md describes the format. */
final class BackupFormat {
  /** Its line ends and its high bit show a file that was copied as text. */
  static final byte[] MAGIC = {(byte) 0x89, 'Q', 'U', 'O', 'R', 'A', 'T', 'E', '\r', '\n', 0, '\n'};

  static final int VERSION = 2;

  /** The first format whose entries can be bound to a lease. */
  static final int VERSION_WITH_LEASES = 2;

  static final byte END = 'e';

  private BackupFormat() {}

  static MessageDigest newDigest() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java platform has SHA-256", e);
    }
  }
}
