package io.quorate.client.internal.metrics;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.quorum.AckPolicy;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** Reports each second which members this client has a working stream to. It sends no messages. */
public final class MemberReachabilityReporter {
  private static final long INTERVAL_NANOS = SECONDS.toNanos(1);

  private final ClientContext context;
  private final ClientMetrics metrics;
  private final DeadlineTimer timer;

  private MemberReachabilityReporter(ClientContext context, ClientMetrics metrics) {
    this.context = context;
    this.metrics = metrics;
    this.timer = new DeadlineTimer(context.loop(), this::report);
  }

  /** Reports until the client closes. Call this on the loop. */
  public static void start(ClientContext context, ClientMetrics metrics) {
    MemberReachabilityReporter reporter = new MemberReachabilityReporter(context, metrics);
    context.onClose(reporter::stop);
    reporter.report();
  }

  private void report() {
    Configuration present = context.replicas().configuration();
    if (present != null) {
      Map<String, Boolean> up = new HashMap<>();
      // While a member is being replaced, both lists have its id.
      Stream.concat(present.getMembersList().stream(), present.getNextList().stream())
          .forEach(member -> up.merge(member.getId(), isUp(present, member), Boolean::logicalOr));
      metrics.onMembers(up);
    }
    timer.fireNoLaterThan(context.loop().nanoTime() + INTERVAL_NANOS);
  }

  private boolean isUp(Configuration present, Member member) {
    return context
        .replicas()
        .seemsReachable(new AckPolicy.Single(present.getEpoch(), member.getIncarnation()));
  }

  private void stop() {
    timer.cancel();
    metrics.onMembers(Map.of());
  }
}
