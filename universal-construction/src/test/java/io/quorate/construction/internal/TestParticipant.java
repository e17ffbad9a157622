package io.quorate.construction.internal;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.call.Outcome;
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
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.pipelined.Participant;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A real participant, whose exchanges reach in-memory replicas of the test's choice. */
public final class TestParticipant implements QuorumClient {
  public static final Duration ROUND_TRIP = Duration.ofMillis(1);

  /** The cells of one replica. */
  public static final class Replica {
    private final Map<Map.Entry<String, CellKind>, Cell> cells = new HashMap<>();

    public Reply perform(Exchange exchange) {
      List<Cell> found = new ArrayList<>();
      for (Step step : exchange.steps()) {
        var key = Map.entry(exchange.name(), step.kind());
        if (step instanceof Step.Write write) {
          cells.merge(
              key, write.cell(), (old, next) -> next.stamp().isAbove(old.stamp()) ? next : old);
        } else {
          found.add(cells.getOrDefault(key, Cell.EMPTY));
        }
      }
      return new Reply(found, 0);
    }
  }

  public final Participant participant;
  public int exchanges;

  private final FakeLoop loop;
  private final List<Runnable> stalled = new ArrayList<>();
  private List<Replica> reachable;

  /** Two replicas are a majority. */
  public TestParticipant(FakeLoop loop, long id, Replica... reachable) {
    this.loop = loop;
    this.reachable = List.of(reachable);
    this.participant =
        new Participant(
            loop,
            this,
            new TicketGenerator(id),
            loop,
            new HashMap<>(),
            HelperLink.NONE,
            ClientMetrics.NONE);
  }

  /** From now on exchanges reach these replicas, and those that lacked a majority are resent. */
  public void reach(Replica... replicas) {
    reachable = List.of(replicas);
    stalled.forEach(loop::execute);
    stalled.clear();
  }

  /** Starts a call on the object "o", with a timeout of a second. */
  public <R> CompletableFuture<Outcome<R>> start(Operation<R> operation) {
    CompletableFuture<Outcome<R>> outcome = new CompletableFuture<>();
    new BackgroundCalls(loop, participant)
        .run("o", operation, SECONDS.toNanos(1), outcome::complete);
    return outcome;
  }

  /** Runs a call that has to succeed within a few round trips. */
  public <R> R call(Operation<R> operation) {
    var outcome = start(operation);
    loop.runFor(ROUND_TRIP.multipliedBy(20));
    return ((Outcome.Success<R>) outcome.getNow(null)).result();
  }

  @Override
  public Cancellable send(
      Exchange exchange, Consumer<QuorumReply> onMajority, Consumer<String> onRefused) {
    class Request implements Runnable {
      boolean cancelled;

      @Override
      public void run() {
        List<Reply> replies = reachable.stream().map(replica -> replica.perform(exchange)).toList();
        if (replies.size() < 2) {
          stalled.add(this);
        } else if (!cancelled) {
          onMajority.accept(new QuorumReply(replies));
        }
      }
    }
    exchanges++;
    Request request = new Request();
    loop.schedule(roundTripNanos(), request);
    return () -> request.cancelled = true;
  }

  @Override
  public Cancellable readThrough(
      CellKind kind, String name, Consumer<Cell> then, Consumer<String> onRefused) {
    throw new UnsupportedOperationException("nothing is refused here");
  }

  @Override
  public boolean seemsReachable() {
    return true;
  }

  @Override
  public long roundTripNanos() {
    return ROUND_TRIP.toNanos();
  }
}
