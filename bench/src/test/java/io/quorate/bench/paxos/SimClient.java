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
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;

/**
 * A {@link Submitter} on simulated streams, which keep their order, stall while their link is cut,
 * and may break.
 */
final class SimClient implements StoreClient {
  private static final long TIMEOUT_NANOS = SECONDS.toNanos(2);
  private static final long RETRY_NANOS = MILLISECONDS.toNanos(40);

  final int host;
  private final SimCluster cluster;
  private final SimScheduler scheduler;
  private final EventLoop loop;
  private final List<MemberStream> streams;
  private final Submitter submitter;

  SimClient(SimCluster cluster, int number) {
    this.cluster = cluster;
    this.scheduler = cluster.scheduler;
    this.host = cluster.hosts.size() + number;
    this.loop = scheduler.new ProcessLoop();
    this.streams = cluster.hosts.stream().map(MemberStream::new).toList();
    this.submitter = new Submitter(loop, host, List.copyOf(streams));
    streams.forEach(MemberStream::watch);
  }

  OptionalInt leader() {
    return submitter.leader();
  }

  void breakStreams() {
    streams.forEach(MemberStream::disconnect);
  }

  @Override
  public CompletableFuture<Optional<Versioned>> get(String key) {
    return call(Commands.get(key)).thenApply(ResultDecoder::toVersioned);
  }

  @Override
  public CompletableFuture<Long> put(String key, byte[] value) {
    return call(Commands.put(key, value)).thenApply(Result::getNumber);
  }

  @Override
  public CompletableFuture<KeyValue.CasResult> compareAndSet(
      String key, long version, byte[] value) {
    return call(Commands.compareAndSet(key, version, value)).thenApply(ResultDecoder::toCasResult);
  }

  @Override
  public CompletableFuture<Long> add(String counter, long amount) {
    return call(Commands.add(counter, amount)).thenApply(ResultDecoder::toTotal);
  }

  private CompletableFuture<Result> call(Command.Builder command) {
    CompletableFuture<Result> future = new CompletableFuture<>();
    PendingCall<Result> call =
        new PendingCall<>(scheduler.now() + TIMEOUT_NANOS, outcome -> end(future, outcome));
    loop.schedule(TIMEOUT_NANOS, () -> call.abort("the deadline passed"));
    submitter.start(command, call);
    return future;
  }

  private static void end(CompletableFuture<Result> future, Outcome<Result> outcome) {
    outcome.match(
        future::complete,
        failure ->
            future.completeExceptionally(
                switch (failure.kind()) {
                  case NOT_APPLIED -> new UnavailableException(failure.reason());
                  case UNKNOWN -> new OutcomeUnknownException(failure.reason());
                  case THROWN, DENIED -> new AssertionError(failure);
                }));
  }

  /** The stream to one member, made anew whenever it has broken. */
  private final class MemberStream implements StreamSender<Submission> {
    private final SimCluster.Host member;
    private Connection connection;

    MemberStream(SimCluster.Host member) {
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
      if (connection != null && connection.process.isKilled()) {
        disconnect();
      } else if (connection == null && !member.process.isKilled()) {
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
    final SimScheduler.ProcessLoop process;
    private final StreamListener<Answers> listener;
    private final StreamListener<Submission> serverSide;
    private final Pipe up;
    private final long alias = scheduler.random.nextLong();
    private boolean closed;

    Connection(SimCluster.Host member, Runnable disconnect) {
      process = member.process;
      listener = submitter.answersFrom(member.index);
      up = new Pipe(host, member.index, process);
      Pipe down = new Pipe(member.index, host, loop);
      serverSide =
          member.member.serveClient(
              SimCluster.sender(answers -> down.transmit(() -> receive(answers))),
              why -> down.transmit(disconnect));
    }

    void send(Submission submission) {
      Submission.Builder sent = submission.toBuilder();
      if (cluster.bugs.contains(PlantedBug.NO_DUPLICATE_DETECTION)) {
        sent.getWritesBuilder().setClient(alias);
      }
      up.transmit(() -> serverSide.onMessage(sent.build()));
    }

    /** What is on its way to the member still arrives, perhaps after its own retry. */
    void close() {
      closed = true;
      up.transmit(serverSide::onBroken);
      listener.onBroken();
    }

    private void receive(Answers answers) {
      for (Result result : answers.getResultsList()) {
        if (result.getStatus() == Result.Status.STATUS_FORGOTTEN) {
          cluster.rareEvents.add("a forgotten session");
        }
      }
      if (!closed) {
        listener.onMessage(answers);
      }
    }
  }

  private final class Pipe {
    private final int from;
    private final int to;
    private final EventLoop receiver;
    private final Deque<Runnable> arrivals = new ArrayDeque<>();

    Pipe(int from, int to, EventLoop receiver) {
      this.from = from;
      this.to = to;
      this.receiver = receiver;
    }

    void transmit(Runnable arrival) {
      arrivals.add(arrival);
      scheduler.after(scheduler.delay(), this::deliver);
    }

    private void deliver() {
      if (cluster.isCut(from, to)) {
        scheduler.after(RETRY_NANOS, this::deliver);
      } else {
        receiver.execute(arrivals.remove());
      }
    }
  }
}
