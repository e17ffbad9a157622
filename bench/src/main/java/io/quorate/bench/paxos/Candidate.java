package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.PeerRequest;
import io.quorate.bench.paxos.wire.PreVote;
import io.quorate.bench.paxos.wire.PreVoteGrant;
import io.quorate.bench.paxos.wire.Prepare;
import io.quorate.bench.paxos.wire.Promise;
import io.quorate.bench.paxos.wire.Vote;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;

/**
 * The role of a member that runs for leader. It first holds a pre-vote, which binds nobody, so that
 * a member that was only cut off or paused does not depose a healthy leader. If a majority grants
 * the pre-vote, it runs phase 1 for all slots that it has not applied.
 */
final class Candidate implements Role {
  private static final long COMPLETE = -1;

  private final MemberContext context;
  private final Acceptor acceptor;
  private final Consumer<List<Vote>> onElected;
  private final long first;
  private final BitSet supporters = new BitSet();

  /**
   * For each peer, the slot at which the next page of its promise begins, or {@link #COMPLETE}. The
   * last entry stands for this member.
   */
  private final long[] nextSlotToReport;

  /** The vote with the highest ballot so far, for each slot from the first on. */
  private final List<Vote> highestVotes = new ArrayList<>();

  private long highestSeen;

  /** The ballot of phase 1, or zero during the pre-vote. */
  private long ballot;

  private boolean ended;

  Candidate(MemberContext context, Acceptor acceptor, long first, Consumer<List<Vote>> onElected) {
    this.context = context;
    this.acceptor = acceptor;
    this.onElected = onElected;
    this.first = first;
    this.highestSeen = acceptor.promised();
    this.nextSlotToReport = new long[context.members()];
    Arrays.fill(nextSlotToReport, first);
  }

  /**
   * Repeats the request to every peer whose promise is not complete. A candidate never gives up on
   * its own, so an election succeeds however slow the links are.
   */
  void tick() {
    for (int peer = 0; peer < context.peers().size(); peer++) {
      ask(peer);
    }
  }

  void onPreVoteGrant(int peer, PreVoteGrant grant) {
    if (ballot != 0) {
      return;
    }
    supporters.set(peer);
    highestSeen = Math.max(highestSeen, grant.getPromised());
    if (supporters.cardinality() + 1 >= context.majority()) {
      ballot = context.ballotAbove(highestSeen);
      acceptor.promise(ballot);
      tick();
      acceptor.report(first, Integer.MAX_VALUE, promise -> onPromise(self(), promise));
    }
  }

  void onPromise(int peer, Promise promise) {
    if (ended || promise.getBallot() != ballot || promise.getFirst() != nextSlotToReport[peer]) {
      return;
    }
    int position = Math.toIntExact(promise.getFirst() - first);
    for (Vote vote : promise.getVotesList()) {
      if (position == highestVotes.size()) {
        highestVotes.add(vote);
      } else if (vote.getBallot() > highestVotes.get(position).getBallot()) {
        highestVotes.set(position, vote);
      }
      position++;
    }
    nextSlotToReport[peer] = promise.getMore() ? first + position : COMPLETE;
    ask(peer);
    // Its own promise must be durable, or it could use the ballot again after a crash.
    long complete = Arrays.stream(nextSlotToReport).filter(slot -> slot == COMPLETE).count();
    if (nextSlotToReport[self()] == COMPLETE && complete >= context.majority()) {
      onElected.accept(highestVotes);
    }
  }

  @Override
  public void end() {
    ended = true;
  }

  private int self() {
    return context.peers().size();
  }

  private void ask(int peer) {
    PeerRequest.Builder request = PeerRequest.newBuilder();
    if (ballot == 0) {
      request.setPreVote(PreVote.newBuilder().setFirst(first));
    } else {
      request.setPrepare(Prepare.newBuilder().setBallot(ballot).setFirst(nextSlotToReport[peer]));
    }
    if (nextSlotToReport[peer] != COMPLETE) {
      context.peers().get(peer).offer(request.build());
    }
  }
}
