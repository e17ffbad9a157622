package io.quorate.client.internal.quorum;

/** Whom a broadcast goes to, and whose answers complete it. */
public sealed interface Audience {

  boolean isMetBy(int seats, Electorate electorate);

  default boolean isOf(Electorate electorate) {
    return true;
  }

  default boolean includes(int seat, Electorate electorate) {
    return true;
  }

  /** A majority, of both lists in a joint epoch. It is asked anew in each epoch. */
  record Majority() implements Audience {
    @Override
    public boolean isMetBy(int seats, Electorate electorate) {
      return electorate.isMajority(seats);
    }
  }

  /** The first member that answers. */
  record Anybody() implements Audience {
    @Override
    public boolean isMetBy(int seats, Electorate electorate) {
      return (seats & electorate.everybody()) != 0;
    }
  }

  /** An audience that one node can keep waiting. It fails after a while, and in any other epoch. */
  sealed interface OfEpoch extends Audience {
    long epoch();

    @Override
    default boolean isOf(Electorate electorate) {
      return epoch() == electorate.configuration().getEpoch();
    }
  }

  /** All members. */
  record Everybody(long epoch) implements OfEpoch {
    @Override
    public boolean isMetBy(int seats, Electorate electorate) {
      return (~seats & electorate.everybody()) == 0;
    }
  }

  /** A majority of the members, which in a joint epoch are the old ones. */
  record Elders(long epoch) implements OfEpoch {
    @Override
    public boolean isMetBy(int seats, Electorate electorate) {
      return electorate.isMajorityOfElders(seats);
    }
  }

  /** One member. */
  record Only(long epoch, long incarnation) implements OfEpoch {
    @Override
    public boolean isMetBy(int seats, Electorate electorate) {
      int seat = electorate.seatOf(incarnation);
      return seat >= 0 && (seats & 1 << seat) != 0;
    }

    @Override
    public boolean includes(int seat, Electorate electorate) {
      return electorate.incarnationAt(seat) == incarnation;
    }
  }
}
