package io.quorate.server.internal.replica;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.internal.quorum.Wire;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
  private final Switchboard switchboard =
      new Switchboard(
          loop::add, NodeInfo.newBuilder().setStanding(NodeInfo.Standing.STANDING_SERVING).build());
  private final List<Long> answered = new ArrayList<>();
  private int proposalsRead;
  private int cellsWritten;
  private long ids;

  @BeforeEach
  void start() {
    switchboard.resume(new Replica(loop::add, new SlowStore(), new HashMap<>()));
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
    assertThat(cellsWritten).isEqualTo(Backlog.MAX_BYTES / MIB);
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
  void failedDiskLeavesNoBacklogForTheNextOne() {
    for (int stream = 0; stream < 20; stream++) {
      send(1, new Step.Write(CellKind.REGISTER, LARGE));
    }
    switchboard.suspend("the disk failed");
    start();
    send(1, new Step.Read(CellKind.REGISTER));
    assertThat(answered).containsExactly(ids);
  }

  private Conversation send(int exchanges, Step... steps) {
    ReplicaRequest.Builder request = ReplicaRequest.newBuilder();
    IntStream.range(0, exchanges)
        .forEach(i -> request.addExchanges(Wire.encode(++ids, Exchange.of("x" + ids, steps))));
    Conversation conversation = switchboard.open(new Reader());
    runLoop();
    conversation.onRequest(request.build());
    runLoop();
    return conversation;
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

  private final class Reader implements Conversation.Outlet {
    @Override
    public boolean isReady() {
      return true;
    }

    @Override
    public void send(ReplicaResponse response) {
      response.getRepliesList().forEach(reply -> answered.add(reply.getId()));
    }

    @Override
    public void requestNext() {}

    @Override
    public void hangUp(String why) {}
  }

  /** Has a large proposal under every name, and syncs when told to. */
  private final class SlowStore implements Store {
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
    public Cancellable scan(Scan scan, Consumer<Page> then) {
      throw new AssertionError("nothing here scans");
    }

    @Override
    public void write(Map<CellKey, Cell> cells, long newFloor, Runnable onDurable) {
      cellsWritten += cells.size();
      syncs.add(onDurable);
    }
  }
}
