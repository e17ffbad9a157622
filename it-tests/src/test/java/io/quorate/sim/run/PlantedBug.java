package io.quorate.sim.run;

import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimNode;
import io.quorate.sim.world.World;
import java.util.function.Supplier;

/**
 * Bugs that the simulations must catch, which {@link PlantedBugTest} checks. They are planted from
 * outside the production code, in the simulated disk, clock or network.
 */
enum PlantedBug {
  NONE,

  REPLY_BEFORE_SYNC {
    @Override
    void plantIn(World world) {
      world.wrapStore(EarlyAckStore::new);
    }
  },

  READ_OF_UNSYNCED_DATA {
    @Override
    void plantIn(World world) {
      world.network().interceptor(BugInterceptors.unsyncedReads(world));
    }
  },

  NO_WRITE_BACK {
    @Override
    void plantIn(World world) {
      world.network().interceptor(BugInterceptors.withoutWriteBacks());
    }
  },

  NO_RECEIPTS {
    @Override
    void plantIn(World world) {
      world.network().interceptor(BugInterceptors.withoutReceipts());
    }
  },

  MINORITY_FOR_MAJORITY {
    @Override
    void plantIn(World world) {
      world.network().interceptor(BugInterceptors.doubleVotes(world));
    }
  },

  NO_COPY_FOR_NEW_MEMBERS {
    @Override
    void plantIn(World world) {
      world.network().interceptor(BugInterceptors.withoutDifferences());
    }
  },

  EMPTIED_NODE_VOTES {
    @Override
    void emptyDiskOf(SimNode node) {
      node.crash();
      node.disk().loseCells();
    }
  },

  HELPER_IGNORES_LAST_ROUND(HelperBugs::ignoredLastRound),
  TAKE_OVER_TOO_LOW(HelperBugs::takeOverTooLow),
  NEXT_HELPER_TOO_LOW(HelperBugs::nextHelperTooLow),
  HELPER_IGNORES_LEAST_VERSION(HelperBugs::ignoredLeastVersion),
  TAKE_OVER_IGNORES_RECEIPT(HelperBugs::ignoredReceipts),
  TAKE_OVER_IGNORES_HORIZON(HelperBugs::ignoredHorizon),
  ANSWER_AFTER_TAKE_OVER(HelperBugs::answerAfterTakeOver),
  DROP_UNSETTLED_RECEIPT(HelperBugs::everythingSettled),
  /** Nodes count time four times too fast, and so expire leases that their holders still trust. */
  LEASES_EXPIRE_EARLY {
    @Override
    void plantIn(World world) {
      world.conditions().nodeClockSpeed = 4;
    }
  },

  SESSION_READ_AS_ENDED {
    @Override
    void plantIn(World world) {
      world.network().interceptor(BugInterceptors.sessionsHiddenFromNodes(world));
    }
  },
  SEGMENT_ITEMS_SWAPPED {
    @Override
    void plantIn(World world) {
      world.network().interceptor(BugInterceptors.swappedSegmentItems());
    }
  },

  HOLD_ENDS_AT_ONCE {
    @Override
    void plantIn(World world) {
      world.network().interceptor(BugInterceptors.holdsThatEndAtOnce(world));
    }
  },
  WATCH_HINTS_STOP {
    @Override
    void plantIn(World world) {
      world.network().interceptor(BugInterceptors.withoutFurtherHints());
    }
  };

  @SuppressWarnings("ImmutableEnumChecker") // It makes a new interceptor for each world.
  private final Supplier<MessageInterceptor> interceptor;

  PlantedBug() {
    this(() -> MessageInterceptor.NONE);
  }

  PlantedBug(Supplier<MessageInterceptor> interceptor) {
    this.interceptor = interceptor;
  }

  void plantIn(World world) {
    world.network().interceptor(interceptor.get());
  }

  void emptyDiskOf(SimNode node) {
    node.replaceDisk();
  }
}
