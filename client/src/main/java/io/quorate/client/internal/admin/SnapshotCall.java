package io.quorate.client.internal.admin;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.quorum.AckPolicy;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.internal.ReplicaProto.Answer;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.Question;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Has a majority take snapshots at one instant. It asks all members to hold, and ends the holds
 * only when a majority has its snapshots. If each of those was still holding then, none of them
 * acknowledged a write that its snapshot lacks before all snapshots were taken. So whatever is in
 * one snapshot, all that was committed before it is in one too. Otherwise it tries again, so clocks
 * decide only whether a try succeeds. It runs on the loop.
 */
final class SnapshotCall {
  private static final long MIN_HOLD_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  /** How long a try waits for the members, beyond the time that they hold. */
  private static final long ANSWER_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final EventLoop loop;
  private final ReplicaSetClient replicas;
  private final PendingCall<MemberSnapshots> call;

  /** Only a client that dies or stalls lets a hold last this long. It doubles with each try. */
  private long holdNanos = MIN_HOLD_NANOS;

  SnapshotCall(EventLoop loop, ReplicaSetClient replicas, PendingCall<MemberSnapshots> call) {
    this.loop = loop;
    this.replicas = replicas;
    this.call = call;
  }

  /** Asking for the floor finds the members, and checks the admin right before anybody holds. */
  void start() {
    call.onCancel(replicas.raiseFloor(0, floor -> onReached(), call::abortDenied));
  }

  private void onReached() {
    Configuration configuration = requireNonNull(replicas.configuration());
    if (replicas.hasOutdatedMember()) {
      call.abort(
          "a member runs an earlier release, which cannot take a snapshot: use that release's own"
              + " \"quorate backup\", or finish the upgrade first");
    } else if (configuration.getNextCount() > 0) {
      retry("a change of members is under way");
    } else {
      holdNanos = Math.max(holdNanos, 2 * replicas.roundTripNanos());
      holdNanos = Math.min(holdNanos, WireCodec.MAX_HOLD_NANOS);
      new Try(configuration).start();
    }
  }

  /** The cluster gets at least as long to work as it may have stood still. */
  private void retry(String why) {
    long pause = holdNanos + loop.random().nextLong(holdNanos);
    if (call.deadline() - loop.nanoTime() < pause + holdNanos) {
      call.abort("no snapshot could be taken: " + why);
    } else {
      call.onCancel(loop.schedule(pause, this::start));
    }
  }

  private final class Try {
    private final long id = loop.random().nextLong();
    private final Configuration configuration;
    private final int majority;
    private final List<Member> asked = new ArrayList<>();
    private final Map<Member, Long> holding = new LinkedHashMap<>();
    private final List<Cancellable> pending = new ArrayList<>();
    private int declined;
    private int confirmed;
    private long floor;

    Try(Configuration configuration) {
      this.configuration = configuration;
      this.majority = configuration.getMembersCount() / 2 + 1;
    }

    void start() {
      call.onCancel(this::abandon);
      // A member that is out of reach may turn out to run the first release.
      configuration.getMembersList().stream()
          .filter(member -> replicas.seemsReachable(only(member)))
          .forEach(asked::add);
      pending.add(loop.schedule(ANSWER_NANOS + holdNanos, () -> fail("a member did not answer")));
      for (Member member : asked) {
        Question.Builder hold = Question.newBuilder();
        hold.getHoldBuilder().setId(id).setNanos(holdNanos);
        ask(member, hold, answer -> onHeld(member, answer), this::onDeclined);
      }
    }

    private void onHeld(Member member, Answer answer) {
      if (answer.getSnapshot() == 0) {
        onDeclined("the members are busy with other backups");
      } else if (holding.size() < majority) {
        holding.put(member, answer.getSnapshot());
        if (holding.size() == majority) {
          asked.forEach(this::endHold);
        }
      }
    }

    private void onDeclined(String why) {
      if (asked.size() - ++declined < majority) {
        fail(why);
      }
    }

    private void endHold(Member member) {
      Long number = holding.get(member);
      if (number == null) {
        MemberSnapshots.release(replicas, id, member);
      } else {
        Question.Builder end = Question.newBuilder().setEndHold(id);
        ask(member, end, answer -> onHoldEnded(number, answer), this::fail);
      }
    }

    private void onHoldEnded(long number, Answer answer) {
      floor = Math.max(floor, answer.getFloor());
      if (answer.getSnapshot() != number) {
        holdNanos = Math.min(2 * holdNanos, WireCodec.MAX_HOLD_NANOS);
        fail("the members' holds ran out: take the backup from a machine nearer to them");
      } else if (++confirmed == majority) {
        pending.forEach(Cancellable::cancel);
        call.succeed(new MemberSnapshots(replicas, id, holding, configuration.getCluster(), floor));
      }
    }

    private void fail(String why) {
      abandon();
      retry(why);
    }

    private void abandon() {
      pending.forEach(Cancellable::cancel);
      asked.forEach(member -> MemberSnapshots.release(replicas, id, member));
      asked.clear();
    }

    private void ask(
        Member member,
        Question.Builder question,
        Consumer<Answer> then,
        Consumer<String> onFailure) {
      pending.add(replicas.ask(only(member), question, one -> then.accept(one.get(0)), onFailure));
    }

    /** A member answers this only while it is in the try's epoch. */
    private AckPolicy only(Member member) {
      return new AckPolicy.Single(configuration.getEpoch(), member.getIncarnation());
    }
  }
}
