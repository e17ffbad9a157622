package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Answers;
import io.quorate.bench.paxos.wire.Item;
import io.quorate.bench.paxos.wire.PeerReply;
import io.quorate.bench.paxos.wire.PeerRequest;
import io.quorate.bench.paxos.wire.PreVote;
import io.quorate.bench.paxos.wire.PreVoteGrant;
import io.quorate.bench.paxos.wire.Prepare;
import io.quorate.bench.paxos.wire.Refusal;
import io.quorate.bench.paxos.wire.Submission;
import io.quorate.bench.paxos.wire.Vote;
import io.quorate.construction.internal.loop.DeadlineTimer;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * One member of the Paxos cluster. It routes each message to its current {@link Role}, and decides
 * when the role changes. All of a member runs on its loop.
 */
final class Member {
  /** An empty reply. Without any reply, the sender would take the stream for broken. */
  private static final PeerReply DECLINED = PeerReply.getDefaultInstance();

  private final MemberContext context;
  private final Learner learner;
  private final Acceptor acceptor;
  private final ClientRegistry clients;
  private final DeadlineTimer timer;
  private Role role = new Role.Waiting();

  /** When to start an election or, for a candidate or a leader, when to tick next. */
  private long timerDeadline;

  /** Until this time the member believes that a leader is alive, and declines pre-votes. */
  private long rejectPreVotesUntil;

  /** Recovers the member's state from the disk, and starts its election timer. */
  Member(MemberContext context, Disk disk, Supplier<Map<ItemName, Item>> caches) {
    GroupCommitWriter writer = new GroupCommitWriter(context.loop(), disk);
    this.context = context;
    this.learner = new Learner(context, disk, writer, caches);
    this.acceptor = new Acceptor(disk, writer, learner);
    this.clients = new ClientRegistry(this::onSubmission);
    this.timer = new DeadlineTimer(context.loop(), this::onTimer);
    resetElectionTimer();
  }

  /** Registers a new stream from a client, and returns the listener for it. */
  StreamListener<Submission> serveClient(
      StreamSender<Answers> client, Consumer<String> disconnect) {
    return clients.register(new ClientStream(context.loop(), clients, learner, client, disconnect));
  }

  void onRequest(PeerRequest request, StreamSender<PeerReply> from) {
    switch (request.getKindCase()) {
      case PRE_VOTE -> onPreVote(request.getPreVote(), from);
      case PREPARE -> onPrepare(request.getPrepare(), from);
      case ACCEPT -> {
        if (acceptBallot(request.getAccept().getBallot(), from)) {
          follow(from).onAccept(request.getAccept(), from);
        }
      }
      case CHUNK -> {
        if (acceptBallot(request.getChunk().getBallot(), from)) {
          follow(from).onChunk(request.getChunk(), from);
        }
      }
      case KIND_NOT_SET -> {}
    }
  }

  /** Returns the listener for the replies on this member's stream to a peer. */
  StreamListener<PeerReply> repliesFrom(int peer) {
    return new StreamListener<>() {
      @Override
      public void onMessage(PeerReply reply) {
        onReply(peer, reply);
      }

      @Override
      public void onReady() {
        if (role instanceof Leader leader) {
          leader.onReady();
        }
      }

      @Override
      public void onBroken() {
        onPeerStreamBroken(peer);
      }
    };
  }

  private void onReply(int peer, PeerReply reply) {
    if (reply.hasProgress() && role instanceof Leader leader) {
      leader.onProgress(peer, reply.getProgress());
    } else if (reply.hasPreVoteGrant() && role instanceof Candidate candidate) {
      candidate.onPreVoteGrant(peer, reply.getPreVoteGrant());
    } else if (reply.hasPromise() && role instanceof Candidate candidate) {
      candidate.onPromise(peer, reply.getPromise());
    } else if (reply.hasRefusal()) {
      promiseIfHigher(reply.getRefusal().getPromised());
    }
  }

  /**
   * A killed process breaks its streams. If the peer was the leader, this starts an election long
   * before the election timeout would.
   */
  private void onPeerStreamBroken(int peer) {
    if (role instanceof Leader leader) {
      leader.onBroken(peer);
    } else if (role instanceof Follower && context.isOwner(peer, acceptor.promised())) {
      rejectPreVotesUntil = context.loop().nanoTime();
      setTimer(context.loop().random().nextLong(context.settings().heartbeatNanos() / 2));
    }
  }

  private void onSubmission(ClientStream stream, Submission submission) {
    if (role instanceof Leader leader && submission.getBallot() == acceptor.promised()) {
      leader.onSubmission(stream, submission);
    }
  }

  private void onPreVote(PreVote preVote, StreamSender<PeerReply> from) {
    boolean hasLiveLeader =
        role instanceof Leader || context.loop().nanoTime() - rejectPreVotesUntil < 0;
    if (hasLiveLeader || !acceptor.canReport(preVote.getFirst())) {
      from.offer(DECLINED);
    } else {
      PreVoteGrant.Builder grant = PreVoteGrant.newBuilder().setPromised(acceptor.promised());
      from.offer(PeerReply.newBuilder().setPreVoteGrant(grant).build());
    }
  }

  /**
   * Makes no promise to a candidate that asks for slots which this log has dropped. That cannot
   * block an election, since the member that has applied the most never asks for such slots.
   */
  private void onPrepare(Prepare prepare, StreamSender<PeerReply> from) {
    if (!acceptor.canReport(prepare.getFirst())) {
      from.offer(DECLINED);
    } else if (acceptBallot(prepare.getBallot(), from)) {
      acceptor.report(
          prepare.getFirst(),
          context.settings().messageBytes(),
          promise -> from.offer(PeerReply.newBuilder().setPromise(promise).build()));
    }
  }

  /** Promises the ballot and returns true, or sends a refusal if a higher one has been promised. */
  private boolean acceptBallot(long ballot, StreamSender<PeerReply> from) {
    if (ballot < acceptor.promised()) {
      Refusal.Builder refusal = Refusal.newBuilder().setPromised(acceptor.promised());
      from.offer(PeerReply.newBuilder().setRefusal(refusal).build());
      return false;
    }
    promiseIfHigher(ballot);
    return true;
  }

  private void promiseIfHigher(long ballot) {
    if (ballot > acceptor.promised()) {
      become(new Role.Waiting());
      acceptor.promise(ballot);
      resetElectionTimer();
    }
  }

  private Follower follow(StreamSender<PeerReply> leader) {
    resetElectionTimer();
    return role instanceof Follower follower
        ? follower
        : become(new Follower(context.loop(), acceptor, learner, leader));
  }

  private void lead(List<Vote> recoveredVotes) {
    become(new Leader(context, acceptor, learner, clients, recoveredVotes));
    clients.announceLeadership(acceptor.promised());
  }

  private <R extends Role> R become(R next) {
    role.end();
    role = next;
    return next;
  }

  private void onTimer() {
    if (context.loop().nanoTime() - timerDeadline < 0) {
      timer.fireNoLaterThan(timerDeadline);
      return;
    }
    setTimer(context.settings().heartbeatNanos());
    if (role instanceof Candidate candidate) {
      candidate.tick();
    } else if (!(role instanceof Leader leader)) {
      become(new Candidate(context, acceptor, learner.applied() + 1, this::lead)).tick();
    } else if (!leader.tick()) {
      become(new Role.Waiting());
    }
  }

  /** The timeout is partly random, so that one member usually starts its election alone. */
  private void resetElectionTimer() {
    long electionTimeout = context.settings().electionTimeoutNanos();
    rejectPreVotesUntil = context.loop().nanoTime() + electionTimeout;
    setTimer(electionTimeout + context.loop().random().nextLong(electionTimeout / 2));
  }

  private void setTimer(long nanos) {
    timerDeadline = context.loop().nanoTime() + nanos;
    timer.fireNoLaterThan(timerDeadline);
  }
}
