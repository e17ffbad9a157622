package io.quorate.client.internal.quorum;

import io.quorate.client.internal.wire.VoterSet;

/**
 * Which members a request goes to, and whose answers complete it. Sets of voters are bit masks, as
 * in {@link VoterSet}.
 */
public sealed interface AckPolicy {

  boolean isMetBy(int voters, VoterSet voterSet);

  /** Whether the policy applies in the epoch of these voters. */
  default boolean isOf(VoterSet voterSet) {
    return true;
  }

  default boolean includes(int voter, VoterSet voterSet) {
    return true;
  }

  /**
   * A majority, which in a joint epoch means one of each list. A new epoch starts the count again.
   */
  record Majority() implements AckPolicy {
    @Override
    public boolean isMetBy(int voters, VoterSet voterSet) {
      return voterSet.isMajority(voters);
    }
  }

  /** The first member that answers. */
  record Any() implements AckPolicy {
    @Override
    public boolean isMetBy(int voters, VoterSet voterSet) {
      return (voters & voterSet.all()) != 0;
    }
  }

  /**
   * A policy for one epoch, which a single node can keep from being met. Its request fails after a
   * while, and in any other epoch.
   */
  sealed interface OfEpoch extends AckPolicy {
    long epoch();

    @Override
    default boolean isOf(VoterSet voterSet) {
      return epoch() == voterSet.configuration().getEpoch();
    }
  }

  /** All members. */
  record All(long epoch) implements OfEpoch {
    @Override
    public boolean isMetBy(int voters, VoterSet voterSet) {
      return (~voters & voterSet.all()) == 0;
    }
  }

  /** A majority of the members, which in a joint epoch are the old ones. */
  record OldMajority(long epoch) implements OfEpoch {
    @Override
    public boolean isMetBy(int voters, VoterSet voterSet) {
      return voterSet.isMajorityOfOldMembers(voters);
    }
  }

  /** One member. */
  record Single(long epoch, long incarnation) implements OfEpoch {
    @Override
    public boolean isMetBy(int voters, VoterSet voterSet) {
      int voter = voterSet.indexOf(incarnation);
      return voter >= 0 && (voters & 1 << voter) != 0;
    }

    @Override
    public boolean includes(int voter, VoterSet voterSet) {
      return voterSet.incarnationAt(voter) == incarnation;
    }
  }
}
