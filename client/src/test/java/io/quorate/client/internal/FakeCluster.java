package io.quorate.client.internal;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.internal.call.PendingCleanups;
import io.quorate.client.internal.watch.WatchFilter;
import io.quorate.client.internal.watch.WatchHandle;
import io.quorate.client.internal.watch.WatchListener;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.cell.QuorumReply;
import io.quorate.construction.internal.cell.Reply;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.TicketGenerator;
import io.quorate.construction.internal.help.HelperLink;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.pipelined.ProposalCodec;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** One replica in memory, and a loop with a simulated clock that all its clients share. */
public final class FakeCluster implements EventLoop {
  private static final long ONE_WAY_NANOS = MILLISECONDS.toNanos(1);

  private record Task(long time, long order, Runnable code) {}

  private record Key(String name, CellKind kind) {}

  private final PriorityQueue<Task> tasks =
      new PriorityQueue<>(Comparator.comparingLong(Task::time).thenComparingLong(Task::order));
  private final Map<Key, Cell> cells = new HashMap<>();
  private final Map<WatchListener, String> watches = new LinkedHashMap<>();
  private final Random random = new Random(1);
  private long now;
  private long scheduled;

  /** A call whose outcome a test can look at. It has no timer, so only the test aborts it. */
  public static final class TestCall<R> {
    private @Nullable Outcome<R> outcome;
    public final PendingCall<R> call = new PendingCall<>(Long.MAX_VALUE / 2, end -> outcome = end);

    /** Null while the call is open. */
    public @Nullable Outcome<R> outcome() {
      return outcome;
    }

    public R result() {
      return requireNonNull(outcome, "the call is still open")
          .fold(
              result -> result,
              failure -> {
                throw new AssertionError(failure);
              });
    }
  }

  /** One client's way to the replica. */
  public final class Connection implements QuorumClient, WatchService {
    public final PendingCleanups cleanups = new PendingCleanups();
    public final Participant participant =
        new Participant(
            FakeCluster.this,
            this,
            new TicketGenerator(random.nextLong()),
            FakeCluster.this,
            new HashMap<>(),
            HelperLink.NONE,
            ClientMetrics.NONE);

    /** While this is set, exchanges do not reach the replica. Watches still get their events. */
    public boolean holdsRequests;

    /** While this is set, the replica performs proposals, but its replies to them do not arrive. */
    public boolean holdsProposalReplies;

    @Override
    public Cancellable send(
        Exchange exchange, Consumer<QuorumReply> onMajority, Consumer<String> onRefused) {
      boolean proposes = exchange.writes() && exchange.steps().get(0).kind() == CellKind.PROPOSAL;
      class InFlight implements Cancellable {
        Cancellable next = schedule(ONE_WAY_NANOS, this::arrive);

        void arrive() {
          if (holdsRequests) {
            next = schedule(ONE_WAY_NANOS, this::arrive);
          } else {
            QuorumReply reply = new QuorumReply(List.of(perform(exchange)));
            next = schedule(ONE_WAY_NANOS, () -> answer(reply));
          }
        }

        void answer(QuorumReply reply) {
          if (proposes && holdsProposalReplies) {
            next = schedule(ONE_WAY_NANOS, () -> answer(reply));
          } else {
            onMajority.accept(reply);
          }
        }

        @Override
        public void cancel() {
          next.cancel();
        }
      }
      return new InFlight();
    }

    @Override
    public Cancellable readThrough(
        CellKind kind, String name, Consumer<Cell> then, Consumer<String> onRefused) {
      throw new UnsupportedOperationException("this replica refuses no write-back");
    }

    @Override
    public boolean seemsReachable() {
      return !holdsRequests;
    }

    @Override
    public long roundTripNanos() {
      return 2 * ONE_WAY_NANOS;
    }

    @Override
    public WatchHandle watch(WatchFilter filter, WatchListener listener) {
      watches.put(listener, filter.text());
      notifyWatch(listener, filter.text());
      return new WatchHandle() {
        @Override
        public void resume() {} // Events are never held back.

        @Override
        public void cancel() {
          watches.remove(listener);
        }
      };
    }
  }

  public Connection connect() {
    return new Connection();
  }

  /** Runs all tasks that are due within this many milliseconds. */
  public void run(long millis) {
    long end = now + MILLISECONDS.toNanos(millis);
    while (!tasks.isEmpty() && tasks.peek().time() <= end) {
      Task task = tasks.remove();
      now = task.time();
      task.code().run();
    }
    now = end;
  }

  /** Whether no task, timer or watch is left. */
  public boolean isIdle() {
    return tasks.isEmpty() && watches.isEmpty();
  }

  public ObjectState stateOf(String name) {
    Cell cell = cellOf(name, CellKind.PROPOSAL);
    return cell.isEmpty() ? ObjectState.absent(0) : requireNonNull(ProposalCodec.stateOf(cell));
  }

  public void failWatches(Outcome.Failure<?> failure) {
    List.copyOf(watches.keySet()).forEach(listener -> listener.onFailure(failure));
  }

  private Cell cellOf(String name, CellKind kind) {
    return cells.getOrDefault(new Key(name, kind), Cell.EMPTY);
  }

  private Reply perform(Exchange exchange) {
    String name = exchange.name();
    List<Cell> read = new ArrayList<>();
    for (Step step : exchange.steps()) {
      Cell stored = cellOf(name, step.kind());
      if (!(step instanceof Step.Write write)) {
        read.add(stored);
      } else if (write.cell().stamp().isAbove(stored.stamp())) {
        cells.put(new Key(name, step.kind()), write.cell());
        // With one replica, a proposal is committed unless a higher ticket has entered.
        if (!cellOf(name, CellKind.RACE).ticket().isAbove(write.cell().ticket())
            && step.kind() == CellKind.PROPOSAL) {
          watches.keySet().forEach(listener -> notifyWatch(listener, name));
        }
      }
    }
    return new Reply(read, 0);
  }

  private void notifyWatch(WatchListener listener, String name) {
    ObjectState state = stateOf(name);
    schedule(
        ONE_WAY_NANOS,
        () -> {
          if (name.equals(watches.get(listener)) && !state.isAbsent()) {
            listener.onState(name, state);
          }
        });
  }

  @Override
  public void execute(Runnable task) {
    schedule(0, task);
  }

  @Override
  public Cancellable schedule(long delayNanos, Runnable code) {
    Task task = new Task(now + delayNanos, scheduled++, code);
    tasks.add(task);
    return () -> tasks.remove(task);
  }

  @Override
  public long nanoTime() {
    return now;
  }

  @Override
  public long wallMicros() {
    return now / 1000;
  }

  @Override
  public RandomGenerator random() {
    return random;
  }
}
