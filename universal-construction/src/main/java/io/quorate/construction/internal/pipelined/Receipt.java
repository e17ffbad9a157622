package io.quorate.construction.internal.pipelined;

import java.util.List;

/**
 * Names a participant's last proposal that changed the object, among those that a state descends
 * from. A helped request has a receipt of the same shape: its caller, the number of its last
 * command that changed the object, its note in the place of the lap, and that command's version.
 *
 * @param serial tells the participant's attempts apart. It follows the participant's wall clock, so
 *     it also dates the receipt. The first release's clients count from 1 instead.
 */
record Receipt(long participant, long serial, long lap, long version) {
  /** The participant of a summary. Real ids are random 64-bit numbers. */
  static final long SUMMARY = 0;

  /** A time in 2001, in microseconds. Nobody who counts from 1 gets this far. */
  private static final long FIRST_DATE = 1_000_000_000_000_000L;

  /** A receipt that stands for this one and the other, and for any below both of its numbers. */
  Receipt summarizedWith(Receipt other) {
    return new Receipt(
        SUMMARY, Math.max(serial, other.serial), 0, Math.max(version, other.version));
  }

  /** For a helped request's receipt: see {@code RemoteCommand}. */
  long note() {
    return lap;
  }

  boolean isSummary() {
    return participant == SUMMARY && isDated();
  }

  /** Whether this summary may stand for the other receipt. */
  boolean covers(Receipt other) {
    return other.isDated() && other.serial <= serial && other.version <= version;
  }

  /** Whether one of the others is for a later call of the same caller. */
  boolean isFollowedByAnyOf(List<Receipt> others) {
    for (Receipt other : others) {
      if (other.participant == participant && other.serial > serial) {
        return true;
      }
    }
    return false;
  }

  boolean isDated() {
    return serial >= FIRST_DATE;
  }
}
