package io.quorate.server.internal.members;

import io.quorate.client.internal.quorum.Roster;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.replica.Members;
import java.util.List;
import java.util.Optional;

/** The changes that a node asks for by itself. Each concerns its own place alone. */
final class Wishes {
  private final Configuration listed;
  private final Roster roster;
  private final Formation formation;
  private final Host host;

  Wishes(Configuration listed, Roster roster, Formation formation, Host host) {
    this.listed = listed;
    this.roster = roster;
    this.formation = formation;
    this.host = host;
  }

  /** The members that a node in a stable epoch would have instead. */
  Optional<List<Member>> of(NodeInfo self) {
    Configuration present = self.getConfiguration();
    Member own =
        Members.find(listed, self.getId()).orElseThrow().toBuilder()
            .setIncarnation(self.getIncarnation())
            .build();
    return Members.find(present, self.getId())
        .filter(recorded -> wantsThePlace(self, recorded, own))
        .map(
            recorded ->
                present.getMembersList().stream().map(m -> m.equals(recorded) ? own : m).toList());
  }

  private boolean wantsThePlace(NodeInfo self, Member recorded, Member own) {
    return switch (self.getStanding()) {
      case STANDING_STRANGER -> isVacant(recorded);
      // It missed the joint epoch in which it was to copy, and needs another.
      case STANDING_JOINING -> true;
      case STANDING_SERVING -> !recorded.equals(own) && formation.isAtHome(self);
      default -> false;
    };
  }

  /** A second node under one id is a mistake, and must not drive out the first. */
  private boolean isVacant(Member recorded) {
    boolean vacant = roster.nodeOf(recorded) == null;
    if (!vacant) {
      host.warn(
          "Another node with the id %s is a member, at %s. Stop it, or run 'quorate member replace'."
              .formatted(recorded.getId(), recorded.getAddress()));
    }
    return vacant;
  }
}
