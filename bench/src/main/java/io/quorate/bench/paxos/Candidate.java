package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Canvass;
import io.quorate.bench.paxos.wire.PeerRequest;
import io.quorate.bench.paxos.wire.Prepare;
import io.quorate.bench.paxos.wire.Promise;
import io.quorate.bench.paxos.wire.Support;
import io.quorate.bench.paxos.wire.Vote;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;

/**
 * Runs for leader. It first canvasses, so that a member that was only cut off or paused deposes
 * nobody. With a majority's support it runs phase 1 for all slots that it has not applied.
 */
final class Candidate implements Role {
  private static final long COMPLETE = -1;

  private final Seat seat;
  private final Acceptor acceptor;
  private final Consumer<List<Vote>> onElected;
  private final long first;
  private final BitSet supporters = new BitSet();

  /** The slot from which each peer has yet to report. The last entry is this member's. */
  private final long[] awaited;

  /** The vote with the highest ballot so far, for each slot from the first on. */
  private final List<Vote> best = new ArrayList<>();

  private long highestSeen;

  /** Zero while it canvasses. */
  private long ballot;

  private boolean ended;

  Candidate(Seat seat, Acceptor acceptor, long first, Consumer<List<Vote>> onElected) {
    this.seat = seat;
    this.acceptor = acceptor;
    this.onElected = onElected;
    this.first = first;
    this.highestSeen = acceptor.promised();
    this.awaited = new long[seat.members()];
    Arrays.fill(awaited, first);
  }

  /** Asks all who have not answered. It never gives up, so no link is too slow for an election. */
  void tick() {
    for (int peer = 0; peer < seat.peers().size(); peer++) {
      ask(peer);
    }
  }

  void onSupport(int peer, Support support) {
    if (ballot != 0) {
      return;
    }
    supporters.set(peer);
    highestSeen = Math.max(highestSeen, support.getPromised());
    if (supporters.cardinality() + 1 >= seat.majority()) {
      ballot = seat.ballotAbove(highestSeen);
      acceptor.promise(ballot);
      tick();
      acceptor.report(first, Integer.MAX_VALUE, promise -> onPromise(self(), promise));
    }
  }

  void onPromise(int peer, Promise promise) {
    if (ended || promise.getBallot() != ballot || promise.getFirst() != awaited[peer]) {
      return;
    }
    int position = Math.toIntExact(promise.getFirst() - first);
    for (Vote vote : promise.getVotesList()) {
      if (position == best.size()) {
        best.add(vote);
      } else if (vote.getBallot() > best.get(position).getBallot()) {
        best.set(position, vote);
      }
      position++;
    }
    awaited[peer] = promise.getMore() ? first + position : COMPLETE;
    ask(peer);
    // Its own promise must be durable, or it could use the ballot again after a crash.
    long complete = Arrays.stream(awaited).filter(slot -> slot == COMPLETE).count();
    if (awaited[self()] == COMPLETE && complete >= seat.majority()) {
      onElected.accept(best);
    }
  }

  @Override
  public void end() {
    ended = true;
  }

  private int self() {
    return seat.peers().size();
  }

  private void ask(int peer) {
    PeerRequest.Builder request = PeerRequest.newBuilder();
    if (ballot == 0) {
      request.setCanvass(Canvass.newBuilder().setFirst(first));
    } else {
      request.setPrepare(Prepare.newBuilder().setBallot(ballot).setFirst(awaited[peer]));
    }
    if (awaited[peer] != COMPLETE) {
      seat.peers().get(peer).offer(request.build());
    }
  }
}
