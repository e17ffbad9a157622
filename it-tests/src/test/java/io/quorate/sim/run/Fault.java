package io.quorate.sim.run;

/**
 * The faults that a correct system has to survive. Each run draws only some of them, because in a
 * run with all of them the coarse faults hide the subtle ones.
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
  /** The first node that runs is frozen, killed or cut off, for long enough to be given up. */
  HELPER_LOSS,
  /** Tombstones are purged within milliseconds, so that purges race with everything. */
  EARLY_PURGES
}
