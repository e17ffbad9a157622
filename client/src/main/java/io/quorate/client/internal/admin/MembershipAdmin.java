package io.quorate.client.internal.admin;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_SERVING;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.wire.ConfigurationType;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** An operator's calls on the list of members. */
public record MembershipAdmin(CallExecutor executor, ClientContext context) {
  static final long POLL_NANOS = MILLISECONDS.toNanos(20);

  /** Completes with a configuration, joint or stable, that leads to what was asked for. */
  public CompletableFuture<Configuration> decide(MembershipChange change) {
    return run(call -> new ReconfigurationCall(context, change, call).start());
  }

  /** Completes once the new members serve, and the removed ones may be stopped. */
  public CompletableFuture<Configuration> await(Configuration decided) {
    return run(call -> pollUntilComplete(decided, call));
  }

  private CompletableFuture<Configuration> run(Consumer<PendingCall<Configuration>> start) {
    return executor.async(new CallRequest<>("the members", 0, start));
  }

  private void pollUntilComplete(Configuration decided, PendingCall<Configuration> call) {
    Configuration goal = decided.getNextCount() > 0 ? ConfigurationType.after(decided) : decided;
    Configuration latest = context.replicas().configuration();
    if (latest != null && isComplete(decided, goal, latest)) {
      call.succeed(goal);
    } else {
      call.markSent();
      call.onCancel(context.loop().schedule(POLL_NANOS, () -> pollUntilComplete(decided, call)));
    }
  }

  /** Judges by the latest members, because a new node that was late gets a change of its own. */
  private boolean isComplete(Configuration decided, Configuration goal, Configuration latest) {
    int serving = 0;
    for (Member member : latest.getMembersList()) {
      NodeInfo node = context.replicas().discovery().nodeOf(member);
      if (node != null && node.getStanding() == STANDING_SERVING) {
        serving += node.getConfiguration().getEpoch() >= goal.getEpoch() ? 1 : 0;
      } else if (goal.getMembersList().contains(member)
          && (node != null || !decided.getMembersList().contains(member))) {
        return false;
      }
    }
    return latest.getEpoch() >= goal.getEpoch() && serving > latest.getMembersCount() / 2;
  }
}
