package io.quorate.client.internal.quorum;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_CATCHING_UP;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_SERVING;

import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.ArrayList;
import java.util.List;

/**
 * The voters of one configuration. Each has a seat, and a set of them is the bits of an int. In a
 * joint epoch a majority is one of the old members and one of the new.
 */
public final class Electorate {
  /** Two lists of this size fit into an int. */
  public static final int MAX_MEMBERS = 15;

  private final Configuration configuration;
  private final List<Long> incarnations = new ArrayList<>();
  private final int members;
  private final int next;

  public Electorate(Configuration configuration) {
    this.configuration = configuration;
    this.members = seat(configuration.getMembersList());
    this.next = seat(configuration.getNextList());
  }

  public static boolean isValid(Configuration configuration) {
    return configuration.getMembersCount() > 0
        && Math.max(configuration.getMembersCount(), configuration.getNextCount()) <= MAX_MEMBERS;
  }

  public static boolean votes(NodeInfo node) {
    return node.getStanding() == STANDING_SERVING || node.getStanding() == STANDING_CATCHING_UP;
  }

  public Configuration configuration() {
    return configuration;
  }

  int size() {
    return incarnations.size();
  }

  long incarnationAt(int seat) {
    return incarnations.get(seat);
  }

  /** The seat of this incarnation, or -1 if it has none. */
  int seatOf(long incarnation) {
    return incarnations.indexOf(incarnation);
  }

  int everybody() {
    return members | next;
  }

  boolean isMajority(int seats) {
    return isMajorityOf(members, seats) && (next == 0 || isMajorityOf(next, seats));
  }

  boolean isMajorityOfElders(int seats) {
    return isMajorityOf(members, seats);
  }

  private static boolean isMajorityOf(int list, int seats) {
    return 2 * Integer.bitCount(seats & list) > Integer.bitCount(list);
  }

  private int seat(List<Member> list) {
    int seats = 0;
    for (Member member : list) {
      if (seatOf(member.getIncarnation()) < 0) {
        incarnations.add(member.getIncarnation());
      }
      seats |= 1 << seatOf(member.getIncarnation());
    }
    return seats;
  }
}
