package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Accept;
import io.quorate.bench.paxos.wire.PeerRequest;
import io.quorate.bench.paxos.wire.Progress;
import io.quorate.bench.paxos.wire.Vote;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** A leader's dealings with one follower: what to send it next, and what it has acknowledged. */
final class FollowerProgress {
  /** Bounds what waits for the follower's disk. */
  private static final long MAX_UNSYNCED_BYTES = 8 << 20;

  private record Sent(long lastSlot, long bytes) {}

  private final StreamSender<PeerRequest> follower;
  private final long ballot;
  private final Learner learner;
  private final PaxosSettings settings;
  private final Deque<Sent> unsynced = new ArrayDeque<>();
  private @Nullable SnapshotSender snapshotSender;

  /** Names each snapshot, so that the follower never mixes the chunks of two. */
  private long lastSnapshotId;

  private long unsyncedBytes;
  private long nextSlot;
  private long durable;
  private long confirmedRound;
  private long lastUrgentRound;

  /** A gap that was met up to this round has been dealt with. */
  private long rewoundAtRound;

  /** Counted in ticks, so that the leader's own pauses are not held against the follower. */
  private long silentTicks;

  FollowerProgress(
      StreamSender<PeerRequest> follower, long ballot, Learner learner, PaxosSettings settings) {
    this.follower = follower;
    this.ballot = ballot;
    this.learner = learner;
    this.settings = settings;
    this.nextSlot = learner.applied() + 1;
  }

  long durable() {
    return durable;
  }

  /** The follower had promised no higher ballot when it saw this round. */
  long confirmedRound() {
    return confirmedRound;
  }

  /** The follower has every slot before this one, as far as is known. */
  long firstNeededSlot() {
    return Math.min(nextSlot, durable + 1);
  }

  boolean isLive() {
    return silentTicks <= 2 * settings.electionTimeoutTicks();
  }

  /** Whether slots could go out now. */
  boolean hasBacklog() {
    VoteLog log = learner.log();
    return nextSlot >= log.first()
        && nextSlot <= log.last()
        && unsyncedBytes < MAX_UNSYNCED_BYTES
        && follower.isReady();
  }

  /** Sends what the follower lacks, or an empty Accept if only an answer is wanted. */
  void send(long round, long urgentRound) {
    while (hasBacklog() || (lastUrgentRound < urgentRound && follower.isReady())) {
      Accept.Builder accept =
          Accept.newBuilder()
              .setBallot(ballot)
              .setFirst(nextSlot)
              .setChosen(learner.applied())
              .setRound(round);
      if (lastUrgentRound < urgentRound) {
        lastUrgentRound = round;
        accept.setUrgent(true);
      }
      if (hasBacklog()) {
        fill(accept);
      }
      follower.send(PeerRequest.newBuilder().setAccept(accept).build());
    }
  }

  void onProgress(Progress progress, long round) {
    silentTicks = 0;
    confirmedRound = Math.max(confirmedRound, progress.getRound());
    durable = Math.max(durable, progress.getDurable());
    while (!unsynced.isEmpty() && unsynced.element().lastSlot() <= durable) {
      unsyncedBytes -= unsynced.remove().bytes();
    }
    if (progress.getGapRound() > rewoundAtRound || progress.getMatched() >= nextSlot) {
      nextSlot = progress.getMatched() + 1;
      rewoundAtRound = round;
      unsynced.clear();
      unsyncedBytes = 0;
    }
    if (nextSlot >= learner.log().first()) {
      stopSnapshot();
    } else if (snapshotSender == null) {
      snapshotSender =
          new SnapshotSender(follower, ballot, ++lastSnapshotId, learner.snapshot(), settings);
    } else if (!snapshotSender.onProgress(progress)) {
      stopSnapshot();
    }
  }

  void tick() {
    silentTicks++;
    if (snapshotSender != null && !snapshotSender.tick()) {
      stopSnapshot();
    }
  }

  void onBroken() {
    stopSnapshot();
  }

  void stopSnapshot() {
    if (snapshotSender != null) {
      snapshotSender.close();
      snapshotSender = null;
    }
  }

  private void fill(Accept.Builder accept) {
    long bytes = 0;
    for (Vote vote : learner.log().page(nextSlot, settings.messageBytes())) {
      accept.addValues(vote.getValue());
      bytes += VoteLog.weight(vote);
      nextSlot++;
    }
    unsynced.add(new Sent(nextSlot - 1, bytes));
    unsyncedBytes += bytes;
  }
}
