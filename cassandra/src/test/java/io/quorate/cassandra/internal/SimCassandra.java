package io.quorate.cassandra.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.loop.Cancellable;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/**
 * Three replicas behind a coordinator, as far as our statements can tell. They compare timestamps
 * and bytes, and know nothing of stamps. Messages are lost, and overtake each other.
 */
final class SimCassandra implements StatementStore {
  /** Each breaks one promise of {@link StatementStore}. */
  enum PlantedBug {
    NONE,
    LAST_TO_ARRIVE_WINS_A_TIE,
    WRITE_IS_DONE_TOO_SOON,
    NO_READ_REPAIR
  }

  private record Column(long timestamp, ByteBuffer value) {}

  private static final Column ABSENT = new Column(-1, ByteBuffer.allocate(0));
  private static final long TIMEOUT_NANOS = MILLISECONDS.toNanos(300);

  private final SimLoop loop;
  private final PlantedBug bug;
  private final List<Map<String, Column>> replicas =
      List.of(new HashMap<>(), new HashMap<>(), new HashMap<>());

  /** The share of messages that are lost, and of those that are very late. */
  double loss;

  int statements;
  int inFlight;
  int mostInFlight;

  SimCassandra(SimLoop loop, PlantedBug bug) {
    this.loop = loop;
    this.bug = bug;
  }

  @Override
  public void perform(String name, Step step, Consumer<Outcome<Cell>> then) {
    statements++;
    mostInFlight = Math.max(mostInFlight, ++inFlight);
    CompletableFuture<Outcome<Cell>> answer = new CompletableFuture<>();
    Cancellable timeout =
        loop.schedule(TIMEOUT_NANOS, () -> answer.complete(new Outcome.Unknown<>("timed out")));
    var unused =
        answer.thenAccept(
            outcome -> {
              timeout.cancel();
              inFlight--;
              then.accept(outcome);
            });
    String key = CellTable.kindOf(step.kind()) + name;
    Consumer<Cell> done = cell -> deliver(() -> answer.complete(new Outcome.Success<>(cell)));
    if (step instanceof Step.Write put) {
      Column column =
          new Column(CellColumn.timestampOf(put.cell()), CellColumn.valueOf(put.cell()));
      int needed = bug == PlantedBug.WRITE_IS_DONE_TOO_SOON ? 1 : 2;
      write(replicas, key, column, needed, () -> done.accept(put.cell()));
    } else {
      read(
          key,
          found ->
              done.accept(
                  found.equals(ABSENT)
                      ? Cell.EMPTY
                      : CellColumn.cellOf(found.timestamp(), found.value())));
    }
  }

  private void write(
      List<Map<String, Column>> targets, String key, Column column, int needed, Runnable then) {
    AtomicInteger acks = new AtomicInteger();
    for (Map<String, Column> replica : targets) {
      deliver(
          () -> {
            replica.merge(key, column, this::winner);
            if (acks.incrementAndGet() == needed) {
              then.run();
            }
          });
    }
  }

  private void read(String key, Consumer<Column> then) {
    int first = loop.random().nextInt(3);
    List<Map<String, Column>> pair = List.of(replicas.get(first), replicas.get((first + 1) % 3));
    List<Column> found = new ArrayList<>();
    for (Map<String, Column> replica : pair) {
      deliver(
          () -> {
            found.add(replica.getOrDefault(key, ABSENT));
            if (found.size() < 2) {
              return;
            }
            Column winner = winner(found.get(0), found.get(1));
            if (found.get(0).equals(found.get(1)) || bug == PlantedBug.NO_READ_REPAIR) {
              then.accept(winner);
            } else {
              write(pair, key, winner, 2, () -> then.accept(winner));
            }
          });
    }
  }

  private Column winner(Column old, Column arrived) {
    if (old.timestamp() != arrived.timestamp()) {
      return old.timestamp() > arrived.timestamp() ? old : arrived;
    }
    boolean stays = Arrays.compareUnsigned(bytesOf(old), bytesOf(arrived)) >= 0;
    return stays && bug != PlantedBug.LAST_TO_ARRIVE_WINS_A_TIE ? old : arrived;
  }

  private static byte[] bytesOf(Column column) {
    byte[] bytes = new byte[column.value().remaining()];
    column.value().get(0, bytes);
    return bytes;
  }

  /** After 0.1 to 10 ms, or after up to 10 s, or never. */
  private void deliver(Runnable message) {
    RandomGenerator random = loop.random();
    if (random.nextDouble() >= loss) {
      double magnitudes = random.nextDouble() < loss ? 5 : 2;
      loop.schedule(
          (long) (100_000 * StrictMath.pow(10, magnitudes * random.nextDouble())), message);
    }
  }
}
