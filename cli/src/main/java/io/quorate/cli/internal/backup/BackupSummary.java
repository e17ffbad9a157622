package io.quorate.cli.internal.backup;

import java.time.Instant;
import java.time.temporal.ChronoUnit;

/**
 * What a backup's header and trailer say about it.
 *
 * @param cluster the id of the cluster that it was taken from
 * @param takenMicros when its snapshot was taken, in microseconds since 1970
 * @param highest no version or token in it is higher, nor any that the cluster had purged
 * @param checksum its SHA-256, in hexadecimal
 */
public record BackupSummary(
    long cluster, long takenMicros, long entries, long highest, String checksum) {
  public Instant takenAt() {
    return Instant.EPOCH.plus(takenMicros, ChronoUnit.MICROS);
  }
}
