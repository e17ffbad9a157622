package io.quorate.client.internal.wire;

import com.google.protobuf.InvalidProtocolBufferException;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.type.ObjectTypes;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import java.util.Collection;
import java.util.Comparator;

/**
 * The object that holds the latest joint configuration. Each stable epoch gets one successor,
 * because the construction orders all proposals for it, and only the first changes the state.
 */
public final class ConfigurationType {
  public static final String NAME = ObjectNames.MEMBERS;
  public static final String TYPE = ObjectTypes.MEMBERS;

  private ConfigurationType() {}

  /** The joint configuration that leads from a stable one to the given members. */
  public static Configuration joint(Configuration from, Collection<Member> to) {
    return from.toBuilder()
        .setEpoch(from.getEpoch() + 1)
        .addAllNext(to.stream().sorted(Comparator.comparing(Member::getId)).toList())
        .build();
  }

  /** The stable configuration that follows a joint one. It needs no decision of its own. */
  public static Configuration after(Configuration joint) {
    return joint.toBuilder()
        .setEpoch(joint.getEpoch() + 1)
        .clearMembers()
        .addAllMembers(joint.getNextList())
        .clearNext()
        .build();
  }

  /**
   * Proposes a joint configuration. The result is the latest decision, which is this one if it won.
   */
  public static Operation<Configuration> propose(Configuration joint) {
    return new Propose(joint);
  }

  private record Propose(Configuration joint) implements Command<Configuration> {
    @Override
    public Transition<ObjectState, Configuration> apply(ObjectState state, long version) {
      Configuration decided = in(state);
      return decided.getEpoch() >= joint.getEpoch()
          ? Transition.to(state, decided)
          : Transition.to(new ObjectState(TYPE, joint.toByteArray(), version), joint);
    }
  }

  public static Operation<Configuration> read() {
    return Command.READ_STATE.map(ConfigurationType::in);
  }

  /** The decision in this state. Before the first one, that is a configuration of epoch 0. */
  public static Configuration in(ObjectState state) {
    try {
      return state.type().equals(TYPE)
          ? Configuration.parseFrom(state.bytes())
          : Configuration.getDefaultInstance();
    } catch (InvalidProtocolBufferException unreadable) {
      return Configuration.getDefaultInstance();
    }
  }
}
