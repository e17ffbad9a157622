package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Accept;
import io.quorate.bench.paxos.wire.PeerRequest;
import io.quorate.bench.paxos.wire.Progress;
import io.quorate.bench.paxos.wire.Vote;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** A leader's dealings with one follower: what to send it next, and what it has acknowledged. */
final class Feed {
  /** Bounds what waits for the follower's disk. */
  private static final long MAX_UNSYNCED_BYTES = 8 << 20;

  private record Sent(long lastSlot, long bytes) {}

  private final Outlet<PeerRequest> follower;
  private final long ballot;
  private final Learner learner;
  private final Tuning tuning;
  private final Deque<Sent> unsynced = new ArrayDeque<>();
  private @Nullable Transfer transfer;

  /** Names each snapshot, so that the follower never mixes the chunks of two. */
  private long transfers;

  private long unsyncedBytes;
  private long next;
  private long durable;
  private long confirmed;
  private long lastUrgentRound;

  /** A gap that was met up to this round has been dealt with. */
  private long rewoundAt;

  /** Counted in ticks, so that the leader's own pauses are not held against the follower. */
  private long silence;

  Feed(Outlet<PeerRequest> follower, long ballot, Learner learner, Tuning tuning) {
    this.follower = follower;
    this.ballot = ballot;
    this.learner = learner;
    this.tuning = tuning;
    this.next = learner.applied() + 1;
  }

  long durable() {
    return durable;
  }

  /** The follower had promised no higher ballot when it saw this round. */
  long confirmed() {
    return confirmed;
  }

  /** The follower has every slot before this one, as far as is known. */
  long needs() {
    return Math.min(next, durable + 1);
  }

  boolean isLive() {
    return silence <= 2 * tuning.patienceTicks();
  }

  /** Whether slots could go out now. */
  boolean hasBacklog() {
    Log log = learner.log();
    return next >= log.first()
        && next <= log.last()
        && unsyncedBytes < MAX_UNSYNCED_BYTES
        && follower.isReady();
  }

  /** Sends what the follower lacks, or an empty Accept if only an answer is wanted. */
  void send(long round, long urgentRound) {
    while (hasBacklog() || (lastUrgentRound < urgentRound && follower.isReady())) {
      Accept.Builder accept =
          Accept.newBuilder()
              .setBallot(ballot)
              .setFirst(next)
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
    silence = 0;
    confirmed = Math.max(confirmed, progress.getRound());
    durable = Math.max(durable, progress.getDurable());
    while (!unsynced.isEmpty() && unsynced.element().lastSlot() <= durable) {
      unsyncedBytes -= unsynced.remove().bytes();
    }
    if (progress.getGapRound() > rewoundAt || progress.getMatched() >= next) {
      next = progress.getMatched() + 1;
      rewoundAt = round;
      unsynced.clear();
      unsyncedBytes = 0;
    }
    if (next >= learner.log().first()) {
      endTransfer();
    } else if (transfer == null) {
      transfer = new Transfer(follower, ballot, ++transfers, learner.snapshot(), tuning);
    } else if (!transfer.onProgress(progress)) {
      endTransfer();
    }
  }

  void tick() {
    silence++;
    if (transfer != null && !transfer.tick()) {
      endTransfer();
    }
  }

  void onBroken() {
    endTransfer();
  }

  void endTransfer() {
    if (transfer != null) {
      transfer.close();
      transfer = null;
    }
  }

  private void fill(Accept.Builder accept) {
    long bytes = 0;
    for (Vote vote : learner.log().page(next, tuning.messageBytes())) {
      accept.addValues(vote.getValue());
      bytes += Log.weight(vote);
      next++;
    }
    unsynced.add(new Sent(next - 1, bytes));
    unsyncedBytes += bytes;
  }
}
