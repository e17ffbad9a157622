package io.quorate.client.internal.wire;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_CATCHING_UP;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_SERVING;

import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.ArrayList;
import java.util.List;

/**
 * The voters of one configuration. Each has an index, and a set of voters is an int with a bit for
 * each index. In a joint epoch, a majority has to be a majority of both the old and the new
 * members.
 */
public final class VoterSet {
  /** Two lists of this size fit into an int. */
  public static final int MAX_MEMBERS = 15;

  private final Configuration configuration;
  private final List<Long> incarnations = new ArrayList<>();
  private final int members;
  private final int next;

  public VoterSet(Configuration configuration) {
    this.configuration = configuration;
    this.members = addVoters(configuration.getMembersList());
    this.next = addVoters(configuration.getNextList());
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

  public int size() {
    return incarnations.size();
  }

  public long incarnationAt(int voter) {
    return incarnations.get(voter);
  }

  /** The voter index of this incarnation, or -1 if it does not vote. */
  public int indexOf(long incarnation) {
    return incarnations.indexOf(incarnation);
  }

  public int all() {
    return members | next;
  }

  public boolean isMajority(int voters) {
    return isMajorityOf(members, voters) && (next == 0 || isMajorityOf(next, voters));
  }

  public boolean isMajorityOfOldMembers(int voters) {
    return isMajorityOf(members, voters);
  }

  private static boolean isMajorityOf(int list, int voters) {
    return 2 * Integer.bitCount(voters & list) > Integer.bitCount(list);
  }

  private int addVoters(List<Member> list) {
    int voters = 0;
    for (Member member : list) {
      if (indexOf(member.getIncarnation()) < 0) {
        incarnations.add(member.getIncarnation());
      }
      voters |= 1 << indexOf(member.getIncarnation());
    }
    return voters;
  }
}
