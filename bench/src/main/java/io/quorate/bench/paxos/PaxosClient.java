package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Answers;
import io.quorate.bench.paxos.wire.Command;
import io.quorate.bench.paxos.wire.PaxosGrpc;
import io.quorate.bench.paxos.wire.Result;
import io.quorate.bench.paxos.wire.Submission;
import io.quorate.client.KeyValue;
import io.quorate.client.Versioned;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.call.PendingCalls;
import io.quorate.client.internal.grpc.ChannelFactory;
import io.quorate.client.internal.grpc.GrpcClientRuntime;
import io.quorate.client.internal.grpc.NettyLoop;
import io.quorate.client.internal.wire.Address;
import io.quorate.construction.internal.call.ClientMetrics;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * A client of the Paxos baseline, for any number of threads. It runs on the threads and the call
 * queue of Quorate's SDK, and its calls end in the same ways. Each is retried across changes of
 * leader for 5 s, and takes effect at most once.
 */
public final class PaxosClient implements AutoCloseable {
  private final GrpcClientRuntime runtime = GrpcClientRuntime.withOwnThreads(0);
  private final List<ReconnectingStream<Submission, Answers>> members;
  private final Submitter submitter;
  private final CallExecutor executor;

  private PaxosClient(List<Address> endpoints) {
    NettyLoop loop = runtime.loop();
    ChannelFactory channels = runtime.channels();
    var method = PaxosGrpc.getCallsMethod();
    members =
        endpoints.stream()
            .map(to -> new ReconnectingStream<>(loop, loop::runInLoop, channels, to, method))
            .toList();
    // The id must not be zero, which stands for no client.
    submitter = new Submitter(loop, runtime.newParticipantId() | 1, List.copyOf(members));
    PendingCalls calls = new PendingCalls(loop, this::timeoutCause, ClientMetrics.NONE);
    executor = new CallExecutor(runtime, calls, QuorateClient.DEFAULT_TIMEOUT.toNanos());
  }

  /**
   * Returns at once, and connects in the background. The endpoints are the addresses of all
   * members, separated by commas.
   */
  public static PaxosClient connect(String endpoints) {
    PaxosClient client = new PaxosClient(Address.parseAll(endpoints));
    client.runtime.loop().execute(client::connectToMembers);
    return client;
  }

  /** Returns the key's value and version, or nothing if it is absent. */
  public CompletableFuture<Optional<Versioned>> get(String key) {
    return call(key, Commands.get(key), ResultDecoder::toVersioned);
  }

  /** Sets the value, and returns the new version. */
  public CompletableFuture<Long> put(String key, byte[] value) {
    return call(key, Commands.put(key, value), Result::getNumber);
  }

  /** Sets the value only if the key is at the expected version; for 0, only if it is absent. */
  public CompletableFuture<KeyValue.CasResult> compareAndSet(
      String key, long expectedVersion, byte[] value) {
    return call(
        key, Commands.compareAndSet(key, expectedVersion, value), ResultDecoder::toCasResult);
  }

  /**
   * Adds to a counter, and returns the new total. Adding zero is a read. Counters start at zero,
   * have a name space of their own, and fail with {@link ArithmeticException} rather than wrap.
   */
  public CompletableFuture<Long> add(String counter, long amount) {
    return call(counter, Commands.add(counter, amount), ResultDecoder::toTotal);
  }

  /** The position among the endpoints of the member that leads, as far as this client knows. */
  public OptionalInt leader() {
    return submitter.leader();
  }

  /** Ends the calls that are still open. */
  @Override
  public void close() {
    runtime.shutDown(
        () -> {
          executor.calls().close();
          members.forEach(ReconnectingStream::close);
          return CompletableFuture.completedFuture(true);
        });
  }

  private void connectToMembers() {
    for (int member = 0; member < members.size(); member++) {
      members.get(member).connect(submitter.answersFrom(member));
    }
  }

  private <R> CompletableFuture<R> call(
      String key, Command.Builder command, Function<Result, R> decode) {
    int bytes = command.getValue().size();
    return executor
        .async(new CallRequest<Result>(key, bytes, call -> submitter.start(command, call)))
        .thenApply(decode);
  }

  private String timeoutCause() {
    return leader().isPresent() ? "the deadline passed" : "no member leads";
  }
}
