package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Batch;
import io.quorate.bench.paxos.wire.Command;
import io.quorate.bench.paxos.wire.Progress;
import io.quorate.bench.paxos.wire.Submission;
import io.quorate.bench.paxos.wire.Vote;
import io.quorate.bench.paxos.wire.Writes;
import io.quorate.construction.internal.loop.CoalescedTask;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.ToLongFunction;

/**
 * The role of the member that leads: it runs phase 2. The writes that arrive in one turn of the
 * loop share a slot, which is sent to the followers while this member syncs it. The reads that
 * arrive in one turn share a round of heartbeats, which confirms that this member still leads.
 */
final class Leader implements Role {
  private static final long MAX_QUEUED_BYTES = 64 << 20;
  private static final int COMMAND_OVERHEAD_BYTES = 128;

  /** Reads that may be answered once a majority has seen the round. */
  private record Reads(long round, ClientStream stream, List<Command> commands, long bytes) {}

  private final MemberContext context;
  private final Acceptor acceptor;
  private final Learner learner;
  private final ClientRegistry registry;
  private final List<FollowerProgress> followers;
  private final CoalescedTask flush;
  private final Deque<Writes> writes = new ArrayDeque<>();
  private final Deque<Reads> reads = new ArrayDeque<>();

  /**
   * The last slot that phase 1 found. No earlier leader had a later one chosen, so once it is
   * applied, reads see every earlier leader's writes.
   */
  private final long lastRecoveredSlot;

  private long queuedBytes;
  private long round;

  /** Each follower is asked to answer this round, or a later one, without waiting for its disk. */
  private long urgentRound;

  private boolean ended;

  /** Proposes again what phase 1 found in the slots that are still open. */
  Leader(
      MemberContext context,
      Acceptor acceptor,
      Learner learner,
      ClientRegistry registry,
      List<Vote> recoveredVotes) {
    this.context = context;
    this.acceptor = acceptor;
    this.learner = learner;
    this.registry = registry;
    this.flush = new CoalescedTask(context.loop(), this::flush);
    long ballot = acceptor.promised();
    this.followers =
        context.peers().stream()
            .map(peer -> new FollowerProgress(peer, ballot, learner, context.settings()))
            .toList();
    recoveredVotes.forEach(vote -> acceptor.acceptNext(vote.getValue()));
    this.lastRecoveredSlot = acceptor.matched();
    acceptor.afterSync(this::advance);
    requestRound();
  }

  void onSubmission(ClientStream stream, Submission submission) {
    if (queuedBytes > MAX_QUEUED_BYTES) {
      stream.disconnect("the leader is overloaded");
      return;
    }
    if (submission.getWrites().getCommandsCount() > 0) {
      writes.add(submission.getWrites());
      queuedBytes += weight(submission.getWrites());
      flush.request();
    }
    if (submission.getReadsCount() > 0) {
      long bytes = 0;
      for (Command read : submission.getReadsList()) {
        bytes += COMMAND_OVERHEAD_BYTES + read.getKey().size();
      }
      // These reads wait for the next round. Only a round that begins after they arrived shows that
      // no other member had taken over by then.
      reads.add(new Reads(round + 1, stream, submission.getReadsList(), bytes));
      queuedBytes += bytes;
      requestRound();
    }
  }

  void onProgress(int peer, Progress progress) {
    if (progress.getBallot() == acceptor.promised()) {
      followers.get(peer).onProgress(progress, round);
      advance();
    }
  }

  void onReady() {
    flush.request();
  }

  void onBroken(int peer) {
    followers.get(peer).stopSnapshot();
  }

  /** Sends a heartbeat, and returns whether a majority has answered recently. */
  boolean tick() {
    requestRound();
    followers.forEach(FollowerProgress::tick);
    List<FollowerProgress> live = followers.stream().filter(FollowerProgress::isLive).toList();
    learner.keepFrom(
        live.stream().mapToLong(FollowerProgress::firstNeededSlot).min().orElse(Long.MAX_VALUE));
    return live.size() + 1 >= context.majority();
  }

  /** Drops the queued calls. Their clients send them again to the next leader. */
  @Override
  public void end() {
    ended = true;
    followers.forEach(FollowerProgress::stopSnapshot);
    learner.keepFrom(Long.MAX_VALUE);
    registry.announceLeadership(0);
  }

  private void requestRound() {
    urgentRound = round + 1;
    flush.request();
  }

  private void flush() {
    if (ended) {
      return;
    }
    long before = acceptor.matched();
    while (canPropose()) {
      acceptor.acceptNext(takeBatch().toByteString());
    }
    round++;
    for (FollowerProgress follower : followers) {
      follower.send(round, urgentRound);
    }
    if (acceptor.matched() > before) {
      acceptor.afterSync(this::advance);
    }
  }

  private boolean canPropose() {
    return !writes.isEmpty()
        && acceptor.matched() - learner.applied() < context.settings().window()
        && !acceptor.isDiskBacklogged();
  }

  private Batch takeBatch() {
    Batch.Builder batch = Batch.newBuilder();
    long bytes = 0;
    do {
      bytes += weight(writes.element());
      batch.addWrites(writes.remove());
    } while (!writes.isEmpty()
        && bytes + weight(writes.element()) <= context.settings().messageBytes());
    queuedBytes -= bytes;
    return batch.build();
  }

  /** Applies the slots that a majority has on disk, and answers the reads that it has confirmed. */
  private void advance() {
    if (ended) {
      return;
    }
    learner.learn(reachedByMajority(acceptor.durable(), FollowerProgress::durable), registry);
    if (!reads.isEmpty() && learner.applied() >= lastRecoveredSlot) {
      long confirmed = reachedByMajority(round, FollowerProgress::confirmedRound);
      while (!reads.isEmpty() && reads.element().round() <= confirmed) {
        Reads next = reads.remove();
        queuedBytes -= next.bytes();
        next.stream().answerReads(next.commands());
      }
    }
    if (canPropose() || followers.stream().anyMatch(FollowerProgress::hasBacklog)) {
      flush.request();
    }
  }

  /** The highest number that a majority of the members, this one included, has reached. */
  private long reachedByMajority(long own, ToLongFunction<FollowerProgress> ofFollower) {
    long[] all = new long[context.members()];
    Arrays.setAll(all, i -> i < followers.size() ? ofFollower.applyAsLong(followers.get(i)) : own);
    Arrays.sort(all);
    return all[all.length - context.majority()];
  }

  private static long weight(Writes writes) {
    return writes.getSerializedSize() + (long) COMMAND_OVERHEAD_BYTES * writes.getCommandsCount();
  }
}
