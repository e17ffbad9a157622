package io.quorate.sim.run;

/**
 * What can go wrong. Each run draws some of these, since one that has all hides the subtle ones.
 */
enum Fault {
  LOSS,
  DUPLICATION,
  STRAGGLERS,
  PARTITION,
  ONE_WAY_PARTITION,
  NODE_PAUSE,
  NODE_CRASH,
  POWER_CUT,
  EMPTIED_DISK,
  CLIENT_PAUSE,
  CLIENT_CRASH,
  CLOCK_JUMP,
  SHORT_DEADLINES,
  MEMBER_CHANGE,
  NODE_MOVE,
  /** Tombstones are forgotten within milliseconds, so that sweeps race with everything. */
  EARLY_PURGES
}
