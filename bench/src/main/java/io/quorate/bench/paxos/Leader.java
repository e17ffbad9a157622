package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Batch;
import io.quorate.bench.paxos.wire.Command;
import io.quorate.bench.paxos.wire.Progress;
import io.quorate.bench.paxos.wire.Submission;
import io.quorate.bench.paxos.wire.Vote;
import io.quorate.bench.paxos.wire.Writes;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.ToLongFunction;

/**
 * Runs phase 2. Writes that arrive in one turn of the loop share a slot, which goes to the
 * followers while this member syncs it. Reads that arrive in one turn share a round of heartbeats.
 */
final class Leader implements Role {
  private static final long MAX_QUEUED_BYTES = 64 << 20;
  private static final int COMMAND_OVERHEAD_BYTES = 128;

  /** Reads that may be answered once a majority has seen the round. */
  private record Reads(long round, Guest guest, List<Command> commands, long bytes) {}

  private final Seat seat;
  private final Acceptor acceptor;
  private final Learner learner;
  private final Desk desk;
  private final List<Feed> feeds;
  private final Soon flush;
  private final Deque<Writes> writes = new ArrayDeque<>();
  private final Deque<Reads> reads = new ArrayDeque<>();

  /** No earlier leader has had a slot after this one chosen. */
  private final long recovered;

  private long queuedBytes;
  private long round;

  /** Every follower is to answer at once to this round, or to a later one. */
  private long urgentRound;

  private boolean ended;

  /** Proposes again what phase 1 found in the slots that are still open. */
  Leader(Seat seat, Acceptor acceptor, Learner learner, Desk desk, List<Vote> found) {
    this.seat = seat;
    this.acceptor = acceptor;
    this.learner = learner;
    this.desk = desk;
    this.flush = new Soon(seat.loop(), this::flush);
    this.feeds =
        seat.peers().stream()
            .map(peer -> new Feed(peer, acceptor.promised(), learner, seat.tuning()))
            .toList();
    found.forEach(vote -> acceptor.acceptNext(vote.getValue()));
    this.recovered = acceptor.matched();
    acceptor.afterSync(this::advance);
    callRound();
  }

  void onSubmission(Guest guest, Submission submission) {
    if (queuedBytes > MAX_QUEUED_BYTES) {
      guest.hangUp("the leader is overloaded");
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
      // Only a round that begins after they arrived shows that nobody had taken over by then.
      reads.add(new Reads(round + 1, guest, submission.getReadsList(), bytes));
      queuedBytes += bytes;
      callRound();
    }
  }

  void onProgress(int peer, Progress progress) {
    if (progress.getBallot() == acceptor.promised()) {
      feeds.get(peer).onProgress(progress, round);
      advance();
    }
  }

  void onReady() {
    flush.request();
  }

  void onBroken(int peer) {
    feeds.get(peer).onBroken();
  }

  /** Sends a heartbeat, and returns whether a majority has answered of late. */
  boolean tick() {
    callRound();
    feeds.forEach(Feed::tick);
    List<Feed> live = feeds.stream().filter(Feed::isLive).toList();
    learner.keepFrom(live.stream().mapToLong(Feed::needs).min().orElse(Long.MAX_VALUE));
    return live.size() + 1 >= seat.majority();
  }

  /** What was queued is dropped. Its clients send it to the next leader. */
  @Override
  public void end() {
    ended = true;
    feeds.forEach(Feed::endTransfer);
    learner.keepFrom(Long.MAX_VALUE);
    desk.announce(0);
  }

  private void callRound() {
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
    for (Feed feed : feeds) {
      feed.send(round, urgentRound);
    }
    if (acceptor.matched() > before) {
      acceptor.afterSync(this::advance);
    }
  }

  private boolean canPropose() {
    return !writes.isEmpty()
        && acceptor.matched() - learner.applied() < seat.tuning().window()
        && !acceptor.isBehind();
  }

  private Batch takeBatch() {
    Batch.Builder batch = Batch.newBuilder();
    long bytes = 0;
    do {
      bytes += weight(writes.element());
      batch.addWrites(writes.remove());
    } while (!writes.isEmpty() && bytes + weight(writes.element()) <= seat.tuning().messageBytes());
    queuedBytes -= bytes;
    return batch.build();
  }

  private void advance() {
    if (ended) {
      return;
    }
    learner.learn(reachedByMajority(acceptor.durable(), Feed::durable), desk);
    if (!reads.isEmpty() && learner.applied() >= recovered) {
      long confirmed = reachedByMajority(round, Feed::confirmed);
      while (!reads.isEmpty() && reads.element().round() <= confirmed) {
        Reads next = reads.remove();
        queuedBytes -= next.bytes();
        next.guest().answerReads(next.commands());
      }
    }
    if (canPropose() || feeds.stream().anyMatch(Feed::hasBacklog)) {
      flush.request();
    }
  }

  private long reachedByMajority(long own, ToLongFunction<Feed> ofFollower) {
    long[] all = new long[seat.members()];
    Arrays.setAll(all, i -> i < feeds.size() ? ofFollower.applyAsLong(feeds.get(i)) : own);
    Arrays.sort(all);
    return all[all.length - seat.majority()];
  }

  private static long weight(Writes writes) {
    return writes.getSerializedSize() + (long) COMMAND_OVERHEAD_BYTES * writes.getCommandsCount();
  }
}
