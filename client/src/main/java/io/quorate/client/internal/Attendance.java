package io.quorate.client.internal;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.quorum.Alarm;
import io.quorate.client.internal.quorum.Audience;
import io.quorate.construction.internal.pipelined.Meters;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** Tells the meters each second which members are in reach. It sends nothing. */
final class Attendance {
  private static final long INTERVAL_NANOS = SECONDS.toNanos(1);

  private final Protocols protocols;
  private final Meters meters;
  private final Alarm timer;

  Attendance(Protocols protocols, Meters meters) {
    this.protocols = protocols;
    this.meters = meters;
    this.timer = new Alarm(protocols.loop(), this::take);
  }

  /** Belongs to the loop. */
  void start() {
    protocols.onClose(this::stop);
    take();
  }

  private void take() {
    Configuration present = protocols.replicas().configuration();
    if (present != null) {
      Map<String, Boolean> up = new HashMap<>();
      // While a member is being replaced, both lists have its id.
      Stream.concat(present.getMembersList().stream(), present.getNextList().stream())
          .forEach(member -> up.merge(member.getId(), isUp(present, member), Boolean::logicalOr));
      meters.members(up);
    }
    timer.ringBy(protocols.loop().nanoTime() + INTERVAL_NANOS);
  }

  private boolean isUp(Configuration present, Member member) {
    return protocols
        .replicas()
        .seemsReachable(new Audience.Only(present.getEpoch(), member.getIncarnation()));
  }

  private void stop() {
    timer.cancel();
    meters.members(Map.of());
  }
}
