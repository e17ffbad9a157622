package io.quorate.bench.paxos;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.bench.paxos.wire.Answers;
import io.quorate.bench.paxos.wire.Command;
import io.quorate.bench.paxos.wire.Result;
import io.quorate.bench.paxos.wire.Submission;
import io.quorate.client.KeyValue;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.UnavailableException;
import io.quorate.client.Versioned;
import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Outcome;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;

/** The client's protocol, on streams that keep their order, stall across a cut, and may break. */
final class SimClient implements Store {
  private static final long TIMEOUT_NANOS = SECONDS.toNanos(2);
  private static final long RETRY_NANOS = MILLISECONDS.toNanos(40);

  final int host;
  private final SimCluster cluster;
  private final Agenda agenda;
  private final Loop loop;
  private final List<Line> lines;
  private final Submitter submitter;

  SimClient(SimCluster cluster, int number) {
    this.cluster = cluster;
    this.agenda = cluster.agenda;
    this.host = cluster.hosts.size() + number;
    this.loop = agenda.new Life();
    this.lines = cluster.hosts.stream().map(Line::new).toList();
    this.submitter = new Submitter(loop, host, List.copyOf(lines));
    lines.forEach(Line::watch);
  }

  OptionalInt leader() {
    return submitter.leader();
  }

  void breakStreams() {
    lines.forEach(Line::disconnect);
  }

  @Override
  public CompletableFuture<Optional<Versioned>> get(String key) {
    return call(Commands.get(key)).thenApply(Results::found);
  }

  @Override
  public CompletableFuture<Long> put(String key, byte[] value) {
    return call(Commands.put(key, value)).thenApply(Result::getNumber);
  }

  @Override
  public CompletableFuture<KeyValue.CasResult> compareAndSet(
      String key, long version, byte[] value) {
    return call(Commands.compareAndSet(key, version, value)).thenApply(Results::compared);
  }

  @Override
  public CompletableFuture<Long> add(String counter, long amount) {
    return call(Commands.add(counter, amount)).thenApply(Results::total);
  }

  private CompletableFuture<Result> call(Command.Builder command) {
    CompletableFuture<Result> future = new CompletableFuture<>();
    Call<Result> call = new Call<>(agenda.now() + TIMEOUT_NANOS, outcome -> end(future, outcome));
    loop.schedule(TIMEOUT_NANOS, () -> call.abandon("the deadline passed"));
    submitter.start(command, call);
    return future;
  }

  private static void end(CompletableFuture<Result> future, Outcome<Result> outcome) {
    if (outcome instanceof Outcome.Done<Result> done) {
      future.complete(done.result());
    } else if (outcome instanceof Outcome.NotApplied<Result> failure) {
      future.completeExceptionally(new UnavailableException(failure.reason()));
    } else {
      future.completeExceptionally(new OutcomeUnknownException(outcome.toString()));
    }
  }

  /** The stream to one member, made anew whenever it has broken. */
  private final class Line implements Outlet<Submission> {
    private final SimCluster.Host member;
    private Connection connection;

    Line(SimCluster.Host member) {
      this.member = member;
    }

    @Override
    public boolean isReady() {
      return connection != null;
    }

    @Override
    public void send(Submission submission) {
      connection.send(submission);
    }

    void watch() {
      if (connection != null && connection.life.isOver()) {
        disconnect();
      } else if (connection == null && !member.life.isOver()) {
        connection = new Connection(member, this::disconnect);
      }
      loop.schedule(RETRY_NANOS, this::watch);
    }

    void disconnect() {
      if (connection != null) {
        connection.close();
        connection = null;
      }
    }
  }

  private final class Connection {
    final Agenda.Life life;
    private final Inlet<Answers> inlet;
    private final Inlet<Submission> guest;
    private final Pipe up;
    private final long alias = agenda.random.nextLong();
    private boolean closed;

    Connection(SimCluster.Host member, Runnable disconnect) {
      life = member.life;
      inlet = submitter.answersFrom(member.index);
      up = new Pipe(host, member.index, life);
      Pipe down = new Pipe(member.index, host, loop);
      guest =
          member.member.serveClient(
              SimCluster.outlet(answers -> down.carry(() -> receive(answers))),
              why -> down.carry(disconnect));
    }

    void send(Submission submission) {
      Submission.Builder sent = submission.toBuilder();
      if (cluster.bugs.contains(Bug.NO_DUPLICATE_DETECTION)) {
        sent.getWritesBuilder().setClient(alias);
      }
      up.carry(() -> guest.onMessage(sent.build()));
    }

    /** What is on its way to the member still arrives, perhaps after its own retry. */
    void close() {
      closed = true;
      up.carry(guest::onBroken);
      inlet.onBroken();
    }

    private void receive(Answers answers) {
      for (Result result : answers.getResultsList()) {
        if (result.getStatus() == Result.Status.STATUS_FORGOTTEN) {
          cluster.seen.add("a forgotten session");
        }
      }
      if (!closed) {
        inlet.onMessage(answers);
      }
    }
  }

  private final class Pipe {
    private final int from;
    private final int to;
    private final Loop receiver;
    private final Deque<Runnable> arrivals = new ArrayDeque<>();

    Pipe(int from, int to, Loop receiver) {
      this.from = from;
      this.to = to;
      this.receiver = receiver;
    }

    void carry(Runnable arrival) {
      arrivals.add(arrival);
      agenda.after(agenda.delay(), this::deliver);
    }

    private void deliver() {
      if (cluster.isCut(from, to)) {
        agenda.after(RETRY_NANOS, this::deliver);
      } else {
        receiver.execute(arrivals.remove());
      }
    }
  }
}
