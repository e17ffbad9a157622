package io.quorate.bench.paxos;

import static com.google.common.base.Preconditions.checkArgument;

import io.quorate.bench.paxos.wire.Item;
import io.quorate.bench.paxos.wire.PaxosGrpc;
import io.quorate.bench.paxos.wire.PeerReply;
import io.quorate.bench.paxos.wire.PeerRequest;
import io.quorate.client.internal.grpc.ChannelFactory;
import io.quorate.client.internal.grpc.NettyLoop;
import io.quorate.client.internal.wire.Address;
import io.quorate.construction.internal.loop.FifoCache;
import io.quorate.server.internal.grpc.GrpcServer;
import io.quorate.server.internal.node.Ports;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** The main class of a Paxos member's process. It connects a {@link Member} to gRPC and RocksDB. */
public final class PaxosNode {
  private static final String USAGE = "usage: PaxosNode INDEX DATA_DIR HOST:PORT,HOST:PORT,...";
  private static final int ITEM_OVERHEAD_BYTES = 256;

  private PaxosNode() {}

  /**
   * Runs a member until standard input ends.
   *
   * @param args its position in the list, from 0; its data directory; and the list of all members,
   *     which must be the same for each of them
   */
  public static void main(String[] args) {
    try {
      checkArgument(args.length == 3, "expected three arguments");
      start(Integer.parseInt(args[0]), Path.of(args[1]), Address.parseAll(args[2]));
      System.in.transferTo(OutputStream.nullOutputStream());
      exit(0, "Standard input has ended");
    } catch (IllegalArgumentException e) {
      exit(2, e.getMessage() + "\n" + USAGE);
    } catch (IOException | RuntimeException e) {
      exit(1, e.toString());
    }
  }

  private static void start(int index, Path data, List<Address> members) throws IOException {
    if (members.size() < 2 || index < 0 || index >= members.size()) {
      throw new IllegalArgumentException("expected two or more members, and the index of one");
    }
    var listen = Ports.check(members.get(index));
    NettyLoop netty = new NettyLoop("paxos-node");
    FailStopLoop loop = new FailStopLoop(netty, PaxosNode::crash);
    ChannelFactory channels = new ChannelFactory(netty);
    Disk disk = new RocksDisk(loop, data);
    var method = PaxosGrpc.getPeersMethod();
    List<ReconnectingStream<PeerRequest, PeerReply>> peers =
        IntStream.range(0, members.size())
            .filter(other -> other != index)
            .mapToObj(members::get)
            .map(peer -> new ReconnectingStream<>(loop, loop::enter, channels, peer, method))
            .toList();
    MemberContext context =
        new MemberContext(loop, PaxosSettings.DEFAULT, index, List.copyOf(peers));
    Member member = CompletableFuture.supplyAsync(() -> join(context, disk, peers), netty).join();
    GrpcServer server = new GrpcServer(netty, listen, List.of(PaxosService.of(loop, member)));
    server.start();
    server.setServing(true);
  }

  private static Member join(
      MemberContext context, Disk disk, List<ReconnectingStream<PeerRequest, PeerReply>> peers) {
    Member member = new Member(context, disk, PaxosNode::newCache);
    for (int peer = 0; peer < peers.size(); peer++) {
      peers.get(peer).connect(member.repliesFrom(peer));
    }
    return member;
  }

  /** Makes a cache of the same size as a Quorate node's. */
  private static Map<ItemName, Item> newCache() {
    return new FifoCache<>(
        Math.min(1L << 30, Runtime.getRuntime().maxMemory() / 4),
        (name, item) -> ITEM_OVERHEAD_BYTES + name.key().size() + item.getValue().size());
  }

  private static void crash(Throwable cause) {
    cause.printStackTrace(System.err);
    exit(1, "The member cannot go on");
  }

  /** Nothing needs closing: all that was acknowledged is on the disk. */
  private static void exit(int status, String why) {
    System.err.println(why);
    System.exit(status);
  }
}
