package io.quorate.bench.result;

/**
 * What happened to a load of updates while a backup's snapshot was taken and read.
 *
 * @param backupMillis how long that took
 * @param pauseMillis the longest time during it in which no update succeeded
 * @param usualPauseMillis the same before the backup, which is the noise
 */
public record BackupTrial(
    double backupMillis,
    double pauseMillis,
    double usualPauseMillis,
    ErrorSummary errors,
    StateCheck check) {}
