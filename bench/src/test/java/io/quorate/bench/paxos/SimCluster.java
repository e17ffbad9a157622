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
  static final PaxosSettings TINY =
      new PaxosSettings(
          PaxosSettings.DEFAULT.heartbeatNanos(),
          PaxosSettings.DEFAULT.electionTimeoutNanos(),
          4,
          200,
          3000,
          2000,
          3);

  final SimScheduler scheduler;
  final Set<PlantedBug> bugs;
  final List<Host> hosts = new ArrayList<>();

  /** Names the rare events that have happened, so that a test can demand them. */
  final Set<String> rareEvents = new HashSet<>();

  private final PaxosSettings settings;
  private final Set<List<Integer>> cuts = new HashSet<>();
  double loss;

  SimCluster(long seed, int size, PaxosSettings settings, Set<PlantedBug> bugs) {
    this.scheduler = new SimScheduler(seed);
    this.settings = settings;
    this.bugs = bugs;
    IntStream.range(0, size).forEach(index -> hosts.add(new Host(index)));
    hosts.forEach(Host::start);
  }

  /** Cuts the link in one direction. */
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
    final SimDisk disk = new SimDisk(scheduler, bugs.contains(PlantedBug.NO_SYNC));
    SimScheduler.ProcessLoop process;
    Member member;

    Host(int index) {
      this.index = index;
    }

    /** Starts the member, unless it is running. */
    void start() {
      if (process == null || process.isKilled()) {
        process = scheduler.new ProcessLoop();
        List<StreamSender<PeerRequest>> peers = others().map(this::streamTo).toList();
        member =
            new Member(
                new MemberContext(process, settings, index, peers),
                disk.open(process),
                HashMap::new);
      }
    }

    /**
     * Kills the member. Its peers notice if only the process has died, and not if the machine has.
     */
    void crash(boolean noticed) {
      process.kill();
      disk.crash();
      if (noticed) {
        others().forEach(other -> transmit(other, () -> other.repliesFrom(this).onBroken()));
      }
    }

    private Stream<Host> others() {
      return hosts.stream().filter(host -> host.index != index);
    }

    private StreamListener<PeerReply> repliesFrom(Host peer) {
      return member.repliesFrom(peer.index < index ? peer.index : peer.index - 1);
    }

    private StreamSender<PeerRequest> streamTo(Host peer) {
      StreamSender<PeerReply> back =
          sender(reply -> peer.transmit(this, () -> repliesFrom(peer).onMessage(observe(reply))));
      return sender(
          request -> {
            if (request.getChunk().getLast() && request.getChunk().getIndex() > 0) {
              rareEvents.add("a snapshot in several chunks");
            }
            if (bugs.contains(PlantedBug.UNCONFIRMED_READS) && request.hasAccept()) {
              process.execute(
                  () -> repliesFrom(peer).onMessage(confirmationOf(request.getAccept())));
            }
            transmit(peer, () -> peer.member.onRequest(request, back));
          });
    }

    private void transmit(Host to, Runnable arrival) {
      if (!isCut(index, to.index) && !scheduler.chance(loss)) {
        for (int copies = scheduler.chance(loss) ? 2 : 1; copies > 0; copies--) {
          scheduler.after(scheduler.delay(), () -> to.process.execute(arrival));
        }
      }
    }
  }

  static <M> StreamSender<M> sender(Consumer<M> send) {
    return new StreamSender<>() {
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
      rareEvents.add("a promise in several pages");
    }
    if (reply.hasRefusal()) {
      rareEvents.add("a deposed leader");
    }
    return bugs.contains(PlantedBug.NO_RECOVERY) && reply.hasPromise()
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
