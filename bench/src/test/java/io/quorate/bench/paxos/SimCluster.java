package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Accept;
import io.quorate.bench.paxos.wire.PeerReply;
import io.quorate.bench.paxos.wire.PeerRequest;
import io.quorate.bench.paxos.wire.Progress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Members on a network that loses, repeats and reorders their messages. Hosts are numbered: first
 * the members, then the clients.
 */
final class SimCluster {
  /** So small that batches, pages, checkpoints, snapshots and dropped sessions all come often. */
  static final Tuning TINY =
      new Tuning(
          Tuning.DEFAULT.heartbeatNanos(), Tuning.DEFAULT.patienceNanos(), 4, 200, 3000, 2000, 3);

  final Agenda agenda;
  final Set<Bug> bugs;
  final List<Host> hosts = new ArrayList<>();

  /** The rare things that have happened. */
  final Set<String> seen = new HashSet<>();

  private final Tuning tuning;
  private final Set<List<Integer>> cuts = new HashSet<>();
  double loss;

  SimCluster(long seed, int size, Tuning tuning, Set<Bug> bugs) {
    this.agenda = new Agenda(seed);
    this.tuning = tuning;
    this.bugs = bugs;
    IntStream.range(0, size).forEach(index -> hosts.add(new Host(index)));
    hosts.forEach(Host::start);
  }

  /** In one direction. */
  void cut(int from, int to) {
    cuts.add(List.of(from, to));
  }

  boolean isCut(int from, int to) {
    return cuts.contains(List.of(from, to));
  }

  void heal() {
    cuts.clear();
    loss = 0;
  }

  final class Host {
    final int index;
    final SimDisk disk = new SimDisk(agenda, bugs.contains(Bug.NO_SYNC));
    Agenda.Life life;
    Member member;

    Host(int index) {
      this.index = index;
    }

    /** Does nothing if it runs. */
    void start() {
      if (life == null || life.isOver()) {
        life = agenda.new Life();
        List<Outlet<PeerRequest>> peers = others().map(this::streamTo).toList();
        member = new Member(new Seat(life, tuning, index, peers), disk.open(life), HashMap::new);
      }
    }

    /** Peers hear of it if only the process has died, and not if the machine has. */
    void crash(boolean noticed) {
      life.kill();
      disk.crash();
      if (noticed) {
        others().forEach(other -> carry(other, () -> other.repliesFrom(this).onBroken()));
      }
    }

    private Stream<Host> others() {
      return hosts.stream().filter(host -> host.index != index);
    }

    private Inlet<PeerReply> repliesFrom(Host peer) {
      return member.repliesFrom(peer.index < index ? peer.index : peer.index - 1);
    }

    private Outlet<PeerRequest> streamTo(Host peer) {
      Outlet<PeerReply> back =
          outlet(reply -> peer.carry(this, () -> repliesFrom(peer).onMessage(observe(reply))));
      return outlet(
          request -> {
            if (request.getChunk().getLast() && request.getChunk().getIndex() > 0) {
              seen.add("a snapshot in several chunks");
            }
            if (bugs.contains(Bug.UNCONFIRMED_READS) && request.hasAccept()) {
              life.execute(() -> repliesFrom(peer).onMessage(confirmationOf(request.getAccept())));
            }
            carry(peer, () -> peer.member.onRequest(request, back));
          });
    }

    private void carry(Host to, Runnable arrival) {
      if (!isCut(index, to.index) && !agenda.chance(loss)) {
        for (int copies = agenda.chance(loss) ? 2 : 1; copies > 0; copies--) {
          agenda.after(agenda.delay(), () -> to.life.execute(arrival));
        }
      }
    }
  }

  static <M> Outlet<M> outlet(Consumer<M> send) {
    return new Outlet<>() {
      @Override
      public boolean isReady() {
        return true;
      }

      @Override
      public void send(M message) {
        send.accept(message);
      }
    };
  }

  private PeerReply observe(PeerReply reply) {
    if (reply.getPromise().getMore()) {
      seen.add("a promise in several pages");
    }
    if (reply.hasRefusal()) {
      seen.add("a deposed leader");
    }
    return bugs.contains(Bug.NO_RECOVERY) && reply.hasPromise()
        ? reply.toBuilder()
            .setPromise(reply.getPromise().toBuilder().clearVotes().clearMore())
            .build()
        : reply;
  }

  private static PeerReply confirmationOf(Accept accept) {
    return PeerReply.newBuilder()
        .setProgress(
            Progress.newBuilder().setBallot(accept.getBallot()).setRound(accept.getRound()))
        .build();
  }
}
