package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Answers;
import io.quorate.bench.paxos.wire.Canvass;
import io.quorate.bench.paxos.wire.Item;
import io.quorate.bench.paxos.wire.PeerReply;
import io.quorate.bench.paxos.wire.PeerRequest;
import io.quorate.bench.paxos.wire.Prepare;
import io.quorate.bench.paxos.wire.Refusal;
import io.quorate.bench.paxos.wire.Submission;
import io.quorate.bench.paxos.wire.Support;
import io.quorate.bench.paxos.wire.Vote;
import io.quorate.client.internal.quorum.Alarm;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** One member of the cluster. It routes messages to its role, and decides when that changes. */
final class Member {
  /** Says nothing, but a stream that stayed silent would be taken for broken. */
  private static final PeerReply DECLINED = PeerReply.getDefaultInstance();

  private final Seat seat;
  private final Learner learner;
  private final Acceptor acceptor;
  private final Desk desk;
  private final Alarm alarm;
  private Role role = new Role.Waiting();

  /** When to stand for election; for a candidate or a leader, when to tick. */
  private long due;

  /** Until then it supports no candidate. */
  private long loyalUntil;

  /** Recovers from the disk and starts. All of a member belongs to its loop. */
  Member(Seat seat, Disk disk, Supplier<Map<Name, Item>> caches) {
    Journal journal = new Journal(seat.loop(), disk);
    this.seat = seat;
    this.learner = new Learner(seat, disk, journal, caches);
    this.acceptor = new Acceptor(disk, journal, learner);
    this.desk = new Desk(seat.loop(), learner, this::onSubmission);
    this.alarm = new Alarm(seat.loop(), this::onAlarm);
    bePatient();
  }

  /** Takes a stream from a client. */
  Inlet<Submission> serveClient(Outlet<Answers> client, Consumer<String> hangUp) {
    return desk.admit(client, hangUp);
  }

  void onRequest(PeerRequest request, Outlet<PeerReply> from) {
    switch (request.getKindCase()) {
      case CANVASS -> onCanvass(request.getCanvass(), from);
      case PREPARE -> onPrepare(request.getPrepare(), from);
      case ACCEPT -> {
        if (heed(request.getAccept().getBallot(), from)) {
          follow(from).onAccept(request.getAccept(), from);
        }
      }
      case CHUNK -> {
        if (heed(request.getChunk().getBallot(), from)) {
          follow(from).onChunk(request.getChunk(), from);
        }
      }
      case KIND_NOT_SET -> {}
    }
  }

  /** The other half of the stream to a peer. */
  Inlet<PeerReply> repliesFrom(int peer) {
    return new Inlet<>() {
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
        onLost(peer);
      }
    };
  }

  private void onReply(int peer, PeerReply reply) {
    if (reply.hasProgress() && role instanceof Leader leader) {
      leader.onProgress(peer, reply.getProgress());
    } else if (reply.hasSupport() && role instanceof Candidate candidate) {
      candidate.onSupport(peer, reply.getSupport());
    } else if (reply.hasPromise() && role instanceof Candidate candidate) {
      candidate.onPromise(peer, reply.getPromise());
    } else if (reply.hasRefusal()) {
      yieldTo(reply.getRefusal().getPromised());
    }
  }

  /** A killed process breaks its streams, which is news long before any time-out. */
  private void onLost(int peer) {
    if (role instanceof Leader leader) {
      leader.onBroken(peer);
    } else if (role instanceof Follower && seat.isOwner(peer, acceptor.promised())) {
      loyalUntil = seat.loop().nanoTime();
      dueIn(seat.loop().random().nextLong(seat.tuning().heartbeatNanos() / 2));
    }
  }

  private void onSubmission(Guest guest, Submission submission) {
    if (role instanceof Leader leader && submission.getBallot() == acceptor.promised()) {
      leader.onSubmission(guest, submission);
    }
  }

  private void onCanvass(Canvass canvass, Outlet<PeerReply> from) {
    boolean isLoyal = role instanceof Leader || seat.loop().nanoTime() - loyalUntil < 0;
    if (isLoyal || !acceptor.canReport(canvass.getFirst())) {
      from.offer(DECLINED);
    } else {
      Support.Builder support = Support.newBuilder().setPromised(acceptor.promised());
      from.offer(PeerReply.newBuilder().setSupport(support).build());
    }
  }

  /** A candidate that is behind the log gets no promise. The one furthest ahead can always win. */
  private void onPrepare(Prepare prepare, Outlet<PeerReply> from) {
    if (!acceptor.canReport(prepare.getFirst())) {
      from.offer(DECLINED);
    } else if (heed(prepare.getBallot(), from)) {
      acceptor.report(
          prepare.getFirst(),
          seat.tuning().messageBytes(),
          promise -> from.offer(PeerReply.newBuilder().setPromise(promise).build()));
    }
  }

  /** Promises the ballot, or else refuses it and returns false. */
  private boolean heed(long ballot, Outlet<PeerReply> from) {
    if (ballot < acceptor.promised()) {
      Refusal.Builder refusal = Refusal.newBuilder().setPromised(acceptor.promised());
      from.offer(PeerReply.newBuilder().setRefusal(refusal).build());
      return false;
    }
    yieldTo(ballot);
    return true;
  }

  private void yieldTo(long ballot) {
    if (ballot > acceptor.promised()) {
      become(new Role.Waiting());
      acceptor.promise(ballot);
      bePatient();
    }
  }

  private Follower follow(Outlet<PeerReply> leader) {
    bePatient();
    return role instanceof Follower follower
        ? follower
        : become(new Follower(seat.loop(), acceptor, learner, leader));
  }

  private void lead(List<Vote> found) {
    become(new Leader(seat, acceptor, learner, desk, found));
    desk.announce(acceptor.promised());
  }

  private <R extends Role> R become(R next) {
    role.end();
    role = next;
    return next;
  }

  private void onAlarm() {
    if (seat.loop().nanoTime() - due < 0) {
      alarm.ringBy(due);
      return;
    }
    dueIn(seat.tuning().heartbeatNanos());
    if (role instanceof Candidate candidate) {
      candidate.tick();
    } else if (!(role instanceof Leader leader)) {
      become(new Candidate(seat, acceptor, learner.applied() + 1, this::lead)).tick();
    } else if (!leader.tick()) {
      become(new Role.Waiting());
    }
  }

  /** Members wait for different times, so that one of them usually stands alone. */
  private void bePatient() {
    long patience = seat.tuning().patienceNanos();
    loyalUntil = seat.loop().nanoTime() + patience;
    dueIn(patience + seat.loop().random().nextLong(patience / 2));
  }

  private void dueIn(long nanos) {
    due = seat.loop().nanoTime() + nanos;
    alarm.ringBy(due);
  }
}
