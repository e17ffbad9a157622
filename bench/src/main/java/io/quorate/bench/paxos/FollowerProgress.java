package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Accept;
import io.quorate.bench.paxos.wire.PeerRequest;
import io.quorate.bench.paxos.wire.Progress;
import io.quorate.bench.paxos.wire.Vote;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * What the leader knows about one follower: which slots to send it next, and which it has
 * acknowledged. A follower that needs slots which the log has dropped is sent a snapshot.
 */
final class FollowerProgress {
  /** The most bytes that may have been sent to the follower and not yet be durable there. */
  private static final long MAX_UNSYNCED_BYTES = 8 << 20;

  private record Sent(long lastSlot, long bytes) {}

  private final StreamSender<PeerRequest> follower;
  private final long ballot;
  private final Learner learner;
  private final PaxosSettings settings;
  private final Deque<Sent> unsynced = new ArrayDeque<>();
  private @Nullable SnapshotSender snapshotSender;

  /** Each snapshot gets a new id, so that the follower never mixes the chunks of two. */
  private long lastSnapshotId;

  private long unsyncedBytes;
  private long nextSlot;
  private long durable;
  private long confirmedRound;
  private long lastUrgentRound;

  /**
   * The round in which {@link #nextSlot} was last reset. A gap that the follower reports for this
   * round or an earlier one is already being filled.
   */
  private long rewoundAtRound;

  /**
   * How long the follower has been silent. It is counted in ticks and not in time, so that the
   * leader's own pauses are not held against the follower.
   */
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

  /** The latest round that the follower has answered. It had promised no higher ballot by then. */
  long confirmedRound() {
    return confirmedRound;
  }

  /** As far as the leader knows, the follower has every slot before this one. */
  long firstNeededSlot() {
    return Math.min(nextSlot, durable + 1);
  }

  boolean isLive() {
    return silentTicks <= 2 * settings.electionTimeoutTicks();
  }

  /** Whether there are slots to send, and the follower has room for them. */
  boolean hasBacklog() {
    VoteLog log = learner.log();
    return nextSlot >= log.first()
        && nextSlot <= log.last()
        && unsyncedBytes < MAX_UNSYNCED_BYTES
        && follower.isReady();
  }

  /**
   * Sends the slots that the follower lacks. If there are none and it has not been asked to answer
   * the urgent round, sends an empty Accept.
   */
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
