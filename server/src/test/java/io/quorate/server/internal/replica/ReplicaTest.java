package io.quorate.server.internal.replica;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.internal.grpc.NettyLoop;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Reply;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.loop.Cancellable;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class ReplicaTest {
  private static final Step READ_RACE = new Step.Read(CellKind.RACE);
  private static final Step READ_PROPOSAL = new Step.Read(CellKind.PROPOSAL);
  private static final long FLOOR = 100;

  private final Deque<Runnable> loop = new ArrayDeque<>();
  private final Deque<Runnable> syncs = new ArrayDeque<>();
  private final Replica replica =
      new Replica(new ManualLoop(loop), new MapStore(), new HashMap<>(), (key, cell) -> {});

  @Test
  void storeThatReportsOneSyncTwiceIsCaught() {
    var write = perform("x", propose(200));
    Runnable onDurable = syncs.remove();
    onDurable.run();
    assertThat(write).isDone();

    assertThatThrownBy(onDurable::run).hasMessageContaining("the sync that ends");
  }

  @Test
  void replicaRefusesToRunOffItsLoop() {
    try (NettyLoop real = new NettyLoop("replica-test")) {
      Replica onRealLoop = new Replica(real, new MapStore(), new HashMap<>(), (key, cell) -> {});
      Runnable read = () -> onRealLoop.perform(Exchange.of("x", READ_RACE), reply -> {});

      real.run(read);
      assertThatThrownBy(read::run).hasMessageContaining("runs on the event loop");
    }
  }

  @Test
  void whateverTouchesAnUnsyncedCellWaitsForItsSync() {
    var write = perform("x", propose(200));
    var read = perform("x", READ_PROPOSAL);
    var outbid = perform("x", propose(150));
    assertThat(perform("other", READ_PROPOSAL)).isDone();
    assertThat(List.of(write, read, outbid)).noneMatch(CompletableFuture::isDone);

    syncs.remove().run();
    assertThat(List.of(write, read, outbid)).allMatch(CompletableFuture::isDone);
    assertThat(syncs).isEmpty();
    assertThat(roundsIn(perform("x", READ_PROPOSAL))).containsExactly(200L);
  }

  @Test
  void oneSyncCoversAllThatArrivedDuringTheLast() {
    var first = perform("a", propose(200));
    var later =
        List.of(perform("a", propose(201)), perform("b", propose(200)), perform("c", propose(200)));
    syncs.remove().run();
    assertThat(first).isDone();
    assertThat(later).noneMatch(CompletableFuture::isDone);
    syncs.remove().run();
    assertThat(later).allMatch(CompletableFuture::isDone);
  }

  @Test
  void proposalUnderTheFloorIsDroppedAndSeesARaceAboveIt() {
    assertThat(roundsIn(perform("x", propose(FLOOR - 1), READ_PROPOSAL, READ_RACE)))
        .containsExactly(0L, FLOOR);
  }

  @Test
  void firstProposalLiftsTheRaceToTheFloor() {
    var reply = perform("x", propose(FLOOR + 5), READ_PROPOSAL, READ_RACE);
    syncs.remove().run();
    assertThat(roundsIn(reply)).containsExactly(FLOOR + 5, FLOOR);
  }

  @Test
  void registersKnowNoFloor() {
    var reply =
        perform("x", new Step.Write(CellKind.REGISTER, cell(1)), new Step.Read(CellKind.REGISTER));
    syncs.remove().run();
    assertThat(roundsIn(reply)).containsExactly(1L);
  }

  private CompletableFuture<Reply> perform(String name, Step... steps) {
    CompletableFuture<Reply> reply = new CompletableFuture<>();
    replica.perform(Exchange.of(name, steps), reply::complete);
    while (!loop.isEmpty()) {
      loop.remove().run();
    }
    return reply;
  }

  private static List<Long> roundsIn(CompletableFuture<Reply> reply) {
    assertThat(reply).isDone();
    return reply.join().cells().stream().map(cell -> cell.ticket().round()).toList();
  }

  private static Step propose(long round) {
    return new Step.Write(CellKind.PROPOSAL, cell(round));
  }

  private static Cell cell(long round) {
    return new Cell(new Stamp(new Ticket(round, 1, 1), 1), new byte[1]);
  }

  private final class MapStore implements CellStore {
    @Override
    public CellSnapshot snapshot() {
      throw new AssertionError("nothing here takes a snapshot");
    }

    private final Map<CellKey, Cell> disk = new HashMap<>();

    @Override
    public Cell read(CellKey key) {
      return disk.getOrDefault(key, Cell.EMPTY);
    }

    @Override
    public long floor() {
      return FLOOR;
    }

    @Override
    public Cancellable scan(ScanRequest scan, Consumer<ScanPage> then) {
      throw new AssertionError("no test here scans");
    }

    @Override
    public void write(Map<CellKey, Cell> cells, long newFloor, Runnable onDurable) {
      syncs.add(
          () -> {
            disk.putAll(cells);
            onDurable.run();
          });
    }
  }
}
