package io.quorate.bench.paxos;

/**
 * Bugs that the checker must catch. The simulated network and disk make correct members act as if
 * they had one.
 */
enum PlantedBug {
  /** A new leader learns of no earlier vote. */
  NO_RECOVERY,
  /** A retry is not recognised. */
  NO_DUPLICATE_DETECTION,
  /** A leader takes its followers' confirmation for granted. */
  UNCONFIRMED_READS,
  /** Writes are acknowledged before they are durable. */
  NO_SYNC
}
