package io.quorate.faults;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import io.quorate.client.internal.grpc.NamedThreadFactory;
import io.quorate.client.internal.grpc.NettyLoop;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.grpc.GrpcServer;
import io.quorate.server.internal.grpc.ReplicaService;
import io.quorate.server.internal.node.Ports;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.CellSnapshot;
import io.quorate.server.internal.replica.CellStore;
import io.quorate.server.internal.replica.NodeStatus;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.replica.ScanPage;
import io.quorate.server.internal.replica.ScanRequest;
import io.quorate.server.internal.session.NodeServices;
import io.quorate.server.internal.session.ReplicaServer;
import io.quorate.server.internal.watch.SubscriberIndex;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.Consumer;

/**
 * A deliberately broken {@code quorate node}, for a cluster of one: it writes, replies, and only
 * then syncs. Killing it cannot reveal that, so it shows that {@link SyncTest} can fail.
 */
final class EarlyAckNode implements CellStore, NodeServices {
  private final Executor disk =
      Executors.newSingleThreadExecutor(new NamedThreadFactory("early-ack-sync"));
  private final NettyLoop loop = new NettyLoop("early-ack-node");
  private final FileChannel log;

  private EarlyAckNode(Path data) throws IOException {
    log = FileChannel.open(Files.createDirectories(data).resolve("early-ack.log"), CREATE, WRITE);
  }

  public static void main(String[] arguments) throws IOException {
    List<String> words = List.of(arguments);
    EarlyAckNode node = new EarlyAckNode(Path.of(words.get(words.indexOf("--data") + 1)));
    node.serve(words.get(words.indexOf("--cluster") + 1));
    System.in.transferTo(OutputStream.nullOutputStream());
  }

  private void serve(String members) throws IOException {
    NodeInfo self =
        NodeInfo.newBuilder()
            .setId("n1")
            .setStanding(NodeInfo.Standing.STANDING_SERVING)
            .setConfiguration(MemberList.parse(members))
            .build();
    NodeStatus status = new NodeStatus(loop, self);
    SubscriberIndex subscribers = new SubscriberIndex();
    ReplicaServer replicaServer = new ReplicaServer(loop, status, subscribers, this, null);
    Replica replica = new Replica(loop, this, new HashMap<>(), status::publishStored);
    loop.run(() -> status.resume(replica));
    Address address = Address.parse(self.getConfiguration().getMembers(0).getAddress());
    new GrpcServer(loop, Ports.check(address), List.of(ReplicaService.of(replicaServer))).start();
  }

  @Override
  public void write(Map<CellKey, Cell> cells, long newFloor, Runnable onDurable) {
    disk.execute(
        () -> {
          try {
            for (Cell cell : cells.values()) {
              log.write(ByteBuffer.wrap(cell.value()));
            }
            loop.execute(onDurable);
            log.force(false);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }

  /** The replica's cache drops nothing, so it asks only for cells that were never written. */
  @Override
  public Cell read(CellKey key) {
    return Cell.EMPTY;
  }

  @Override
  public void readThrough(CellKind kind, String name, Consumer<Optional<Cell>> then) {
    then.accept(Optional.empty());
  }

  @Override
  public void onConfigurationPushed(Configuration configuration) {}

  @Override
  public ReplicaProto.Lag lag() {
    return ReplicaProto.Lag.getDefaultInstance();
  }

  @Override
  public long floor() {
    return 0;
  }

  @Override
  public Cancellable scan(ScanRequest scan, Consumer<ScanPage> then) {
    throw new AssertionError("no test lists this node's keys");
  }

  @Override
  public CellSnapshot snapshot() {
    throw new AssertionError("no test backs this node up");
  }
}
