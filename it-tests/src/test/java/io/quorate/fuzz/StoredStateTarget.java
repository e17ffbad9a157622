package io.quorate.fuzz;

import com.google.common.primitives.Bytes;
import io.quorate.client.internal.wire.ConfigurationType;
import io.quorate.construction.internal.classic.ClassicStateTarget;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.UnreadableState;
import io.quorate.construction.internal.pipelined.ProposalTarget;
import io.quorate.construction.internal.type.counter.CounterType;
import io.quorate.construction.internal.type.queue.QueueTarget;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.server.internal.storage.IdentityFileTarget;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Every stored format of our own. The input's first byte chooses one. */
final class StoredStateTarget implements FuzzTarget {
  private final List<FuzzTarget> formats =
      List.of(
          new ProposalTarget(),
          new CounterTarget(),
          new LockTarget(),
          new QueueTarget(),
          new ClassicStateTarget(),
          new MembersTarget(),
          new IdentityFileTarget());

  @Override
  public List<byte[]> seeds() throws IOException {
    List<byte[]> seeds = new ArrayList<>();
    for (int i = 0; i < formats.size(); i++) {
      for (byte[] seed : formats.get(i).seeds()) {
        seeds.add(Bytes.concat(new byte[] {(byte) i}, seed));
      }
    }
    return seeds;
  }

  @Override
  public boolean accepts(byte[] input) throws IOException {
    return input.length > 0
        && formats
            .get(Math.floorMod(input[0], formats.size()))
            .accepts(Arrays.copyOfRange(input, 1, input.length));
  }

  private static final class CounterTarget implements FuzzTarget {
    @Override
    public List<byte[]> seeds() {
      return List.of(new CounterType.Add(5).apply(ObjectState.absent(0), 1).state().bytes());
    }

    @Override
    public boolean accepts(byte[] input) {
      try {
        return new CounterType.Add(0).apply(new ObjectState("counter", input, 1), 2).result()
            != null;
      } catch (UnreadableState refused) {
        return false;
      }
    }
  }

  /** An unreadable list of members counts as if none were stored, which gives epoch 0. */
  private static final class MembersTarget implements FuzzTarget {
    @Override
    public List<byte[]> seeds() {
      List<Member> next = List.of(Member.newBuilder().setId("n1").setAddress("n1:1").build());
      return List.of(
          ConfigurationType.joint(Configuration.getDefaultInstance(), next).toByteArray());
    }

    @Override
    public boolean accepts(byte[] input) {
      return ConfigurationType.in(new ObjectState(ConfigurationType.TYPE, input, 1)).getEpoch()
          != 0;
    }
  }
}
