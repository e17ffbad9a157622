package io.quorate.client.internal.wire;

import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Lists of members: their text, {@code n1=host:port,n2=host:port}, and look-ups in them. */
public final class MemberList {

  private static final Pattern ID = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,62}");

  private MemberList() {}

  /** Returns a configuration with no cluster, epoch or incarnations. */
  public static Configuration parse(String list) {
    Map<String, Address> members = new TreeMap<>();
    for (String entry : list.split(",", -1)) {
      String[] parts = entry.split("=", 2);
      if (parts.length != 2) {
        throw new IllegalArgumentException(
            Strings.quote(entry) + " is not a member: expected ID=HOST:PORT");
      }
      String id = checkId(parts[0].strip());
      Address address = Address.parse(parts[1]);
      if (members.containsKey(id) || members.containsValue(address)) {
        throw new IllegalArgumentException(
            "the member list has " + (members.containsKey(id) ? id : address) + " twice");
      }
      members.put(id, address);
    }
    if (members.size() > VoterSet.MAX_MEMBERS) {
      throw new IllegalArgumentException(
          "a cluster has at most " + VoterSet.MAX_MEMBERS + " members");
    }
    Configuration.Builder configuration = Configuration.newBuilder();
    members.forEach(
        (id, at) -> configuration.addMembersBuilder().setId(id).setAddress(at.toString()));
    return configuration.build();
  }

  /** The inverse of {@link #parse}. Lists of the same members give the same text. */
  public static String format(Configuration configuration) {
    return configuration.getMembersList().stream()
        .map(member -> member.getId() + "=" + member.getAddress())
        .collect(Collectors.joining(","));
  }

  public static Optional<Member> find(Configuration configuration, String id) {
    return configuration.getMembersList().stream().filter(m -> m.getId().equals(id)).findAny();
  }

  /** Whether the list has a member with this data directory. */
  public static boolean contains(List<Member> list, long incarnation) {
    return list.stream().anyMatch(member -> member.getIncarnation() == incarnation);
  }

  /** Whether the node is in the list, with the data directory that it has now. */
  public static boolean contains(List<Member> list, NodeInfo node) {
    return contains(list, node.getIncarnation());
  }

  /** The present members, followed by the next ones. One that stays appears twice. */
  public static Stream<Member> presentAndNext(Configuration configuration) {
    return Stream.concat(
        configuration.getMembersList().stream(), configuration.getNextList().stream());
  }

  private static String checkId(String id) {
    if (!ID.matcher(id).matches()) {
      throw new IllegalArgumentException(
          Strings.quote(id) + " is not a node id: use up to 63 letters, digits, '.', '_' and '-'");
    }
    return id;
  }
}
