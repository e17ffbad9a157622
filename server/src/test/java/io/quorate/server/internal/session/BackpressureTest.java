package io.quorate.server.internal.session;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.CellSnapshot;
import io.quorate.server.internal.replica.CellStore;
import io.quorate.server.internal.replica.ManualLoop;
import io.quorate.server.internal.replica.NodeStatus;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.replica.ScanPage;
import io.quorate.server.internal.replica.ScanRequest;
import io.quorate.server.internal.security.Authorizer;
import io.quorate.server.internal.watch.SubscriberIndex;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What streams can make a replica hold while its disk is slow. */
class BackpressureTest {
  private static final int MIB = 1 << 20;
  private static final Cell LARGE = new Cell(new Stamp(new Ticket(1, 1, 1), 1), new byte[MIB]);

  private final Deque<Runnable> loop = new ArrayDeque<>();
  private final Deque<Runnable> syncs = new ArrayDeque<>();
  private final EventLoop events = new ManualLoop(loop);
  private final NodeStatus status =
      new NodeStatus(
          events, NodeInfo.newBuilder().setStanding(NodeInfo.Standing.STANDING_SERVING).build());
  private final SubscriberIndex subscribers = new SubscriberIndex();
  private final ReplicaServer replicaServer =
      new ReplicaServer(events, status, subscribers, new NoServices(), null);
  private final List<Long> answered = new ArrayList<>();
  private int proposalsRead;
  private int cellsWritten;
  private long ids;

  @BeforeEach
  void start() {
    status.resume(new Replica(events, new SlowStore(), new HashMap<>(), status::publishStored));
  }

  @Test
  void largeReadsBehindSmallWritesCount() {
    Step enter = new Step.Write(CellKind.RACE, Cell.race(new Ticket(2, 1, 1)));
    send(100, enter, new Step.Read(CellKind.PROPOSAL));
    assertThat(proposalsRead).isEqualTo(2);
    finishSyncs();
    assertThat(answered).hasSize(100);
  }

  @Test
  void streamsThatComeAndGoLeaveOnlySoMuchForTheDisk() {
    for (int stream = 0; stream < 100; stream++) {
      send(1, new Step.Write(CellKind.REGISTER, LARGE)).onClosed();
    }
    finishSyncs();
    assertThat(cellsWritten).isEqualTo(WriteBackpressure.MAX_BYTES / MIB);
  }

  @Test
  void streamsTakeTurnsWhenTheDiskIsBehind() {
    for (int stream = 0; stream < 12; stream++) {
      send(10, new Step.Write(CellKind.REGISTER, LARGE));
    }
    send(1, new Step.Read(CellKind.REGISTER));
    assertThat(answered).isEmpty();
    finishSyncs();
    assertThat(answered).hasSize(121);
    assertThat(answered.indexOf(ids)).as("the place of the latecomer").isLessThanOrEqualTo(2 * 12);
  }

  @Test
  void failedDiskDoesNotHoldUpTheNextOne() {
    for (int stream = 0; stream < 20; stream++) {
      send(1, new Step.Write(CellKind.REGISTER, LARGE));
    }
    status.suspend("the disk failed");
    start();
    send(1, new Step.Read(CellKind.REGISTER));
    assertThat(answered).containsExactly(ids);
  }

  private ReplicaSession send(int exchanges, Step... steps) {
    ReplicaRequest.Builder request = ReplicaRequest.newBuilder();
    IntStream.range(0, exchanges)
        .forEach(i -> request.addExchanges(WireCodec.encode(++ids, Exchange.of("x" + ids, steps))));
    ReplicaSession session = replicaServer.open(new Reader());
    runLoop();
    session.onRequest(request.build());
    runLoop();
    return session;
  }

  private void finishSyncs() {
    while (!syncs.isEmpty()) {
      syncs.remove().run();
      runLoop();
    }
  }

  private void runLoop() {
    while (!loop.isEmpty()) {
      loop.remove().run();
    }
  }

  private static final class NoServices implements NodeServices {
    @Override
    public void readThrough(CellKind kind, String name, Consumer<Optional<Cell>> then) {
      throw new AssertionError("nothing here reads through the node");
    }

    @Override
    public void onConfigurationPushed(Configuration configuration) {
      throw new AssertionError("nothing here changes the members");
    }

    @Override
    public ReplicaProto.Lag lag() {
      return ReplicaProto.Lag.getDefaultInstance();
    }
  }

  private final class Reader implements ReplicaSession.Stream {
    @Override
    public boolean isReady() {
      return true;
    }

    @Override
    public void send(ReplicaResponse response) {
      response.getRepliesList().forEach(reply -> answered.add(reply.getId()));
    }

    @Override
    public Authorizer authorizer() {
      return Authorizer.ALLOW_ALL;
    }

    @Override
    public void requestNext() {}

    @Override
    public void close(String why) {}
  }

  /** Has a large proposal under every name, and syncs when told to. */
  private final class SlowStore implements CellStore {
    @Override
    public CellSnapshot snapshot() {
      throw new AssertionError("nothing here takes a snapshot");
    }

    @Override
    public Cell read(CellKey key) {
      if (key.kind() != CellKind.PROPOSAL) {
        return Cell.EMPTY;
      }
      proposalsRead++;
      return LARGE;
    }

    @Override
    public long floor() {
      return 0;
    }

    @Override
    public Cancellable scan(ScanRequest scan, Consumer<ScanPage> then) {
      throw new AssertionError("nothing here scans");
    }

    @Override
    public void write(Map<CellKey, Cell> cells, long newFloor, Runnable onDurable) {
      cellsWritten += cells.size();
      syncs.add(onDurable);
    }
  }
}
