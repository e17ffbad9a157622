package io.quorate.server.internal.rpc;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.protobuf.Message;
import io.grpc.Context;
import io.grpc.Deadline;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerMethodDefinition;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.Client;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.proto.v1.ListRequest;
import io.quorate.server.internal.replica.Right;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.LongFunction;

/**
 * The ways to bind a call of the gateway. Each takes the name that the call is about, so that none
 * can be bound without a check of the caller's rights.
 */
final class Routes {
  private static final long MAX_TIMEOUT_NANOS = SECONDS.toNanos(60);
  private static final long MAX_MARGIN_NANOS = MILLISECONDS.toNanos(200);

  /** However small its request, a call may come upon the largest value, and hold two copies. */
  private static final long CALL_BYTES = 2L * Limits.MAX_VALUE_BYTES;

  /** A full page, and the next scan's worth of values. */
  private static final long LIST_BYTES = 12L * Limits.MAX_VALUE_BYTES;

  /** Smaller responses cannot fill a connection, which has at most 1,024 calls. */
  private static final int LARGE_RESPONSE_BYTES = 4 << 10;

  /** Serves a unary call, through a client that has the caller's deadline. */
  interface Handler<Q, A> {
    CompletableFuture<A> serve(Client client, Q request);
  }

  /** Starts a stream of responses. */
  interface StreamHandler<Q, A> {
    void serve(Client client, Q request, Responses<A> responses);
  }

  private final Client client;
  private final Homes homes;
  private final Admission admission;

  Routes(Loop loop, Client client, Homes homes) {
    this.client = client;
    this.homes = homes;
    this.admission = new Admission(loop, Runtime.getRuntime().maxMemory() / 4);
  }

  /** Binds a call that this node serves itself. */
  <Q extends Message, A extends Message> ServerMethodDefinition<?, ?> plain(
      MethodDescriptor<Q, A> method, Right right, Function<Q, String> name, Handler<Q, A> handler) {
    return unary(
        method,
        (request, headers) -> {
          Access.require(right, name.apply(request));
          Account account = Account.current();
          CompletableFuture<A> answer = here(handler, request).apply(callersTimeoutNanos());
          return right == Right.READ
              ? answer.thenApply(read -> requireRoom(account, read))
              : answer;
        });
  }

  /** Binds an update, which may be better off at its name's home. */
  <Q extends Message, A> ServerMethodDefinition<?, ?> update(
      MethodDescriptor<Q, A> method, Function<Q, String> nameOf, Handler<Q, A> handler) {
    return unary(
        method,
        (request, headers) -> {
          String name = nameOf.apply(request);
          Access.require(Right.WRITE, name);
          return headers.containsKey(Home.HANDED_OVER)
              ? here(handler, request).apply(callersTimeoutNanos())
              : homes.serve(method, name, request, callersTimeoutNanos(), here(handler, request));
        });
  }

  /**
   * Binds an update that may wait for other clients. It takes no turn among the calls that run,
   * because it could hold up the very call that it waits for. Its handler learns that the caller
   * has gone from {@link Account#onClose}.
   */
  <Q extends Message, A> ServerMethodDefinition<?, ?> waiting(
      MethodDescriptor<Q, A> method, Function<Q, String> name, Handler<Q, A> handler) {
    return unary(
        method,
        (request, headers) -> {
          Access.require(Right.WRITE, name.apply(request));
          Account.current().hold(request.getSerializedSize());
          return start(handler, request, callersTimeoutNanos());
        });
  }

  /** Binds a call that reads for as long as its caller listens. */
  <Q extends Message, A> ServerMethodDefinition<?, ?> stream(
      MethodDescriptor<Q, A> method, Function<Q, String> name, StreamHandler<Q, A> handler) {
    return Access.checked(
        Responses.bind(
            method, name, (request, responses) -> handler.serve(client, request, responses)));
  }

  private static <Q extends Message, A> ServerMethodDefinition<?, ?> unary(
      MethodDescriptor<Q, A> method, BiFunction<Q, Metadata, CompletableFuture<A>> checking) {
    return Access.checked(UnaryCall.bind(method, checking));
  }

  /** Serves the request on this node, within the nanoseconds given. */
  private <Q extends Message, A> LongFunction<CompletableFuture<A>> here(
      Handler<Q, A> handler, Q request) {
    Account account = Account.current();
    return timeout ->
        admission.run(account, needsOf(request, timeout), nanos -> start(handler, request, nanos));
  }

  private <Q, A> CompletableFuture<A> start(Handler<Q, A> handler, Q request, long timeoutNanos) {
    try {
      return handler.serve(client.withTimeout(Duration.ofNanos(timeoutNanos)), request);
    } catch (IllegalStateException closed) {
      throw new UnavailableException("not applied: the node is stopping");
    }
  }

  /**
   * A read has no effect, so it can still be refused when its answer is known. A burst of large
   * answers would otherwise close the connection, and leave the outcomes of its writes unknown.
   */
  private static <A extends Message> A requireRoom(Account account, A answer) {
    Connection connection = account.connection();
    if (connection != null
        && connection.isNearlyFull()
        && answer.getSerializedSize() > LARGE_RESPONSE_BYTES) {
      throw new UnavailableException("not applied: too many responses wait on this connection");
    }
    return answer;
  }

  private static Admission.Needs needsOf(Message request, long timeoutNanos) {
    long size = request.getSerializedSize();
    long found = request instanceof ListRequest ? LIST_BYTES : CALL_BYTES;
    return new Admission.Needs(size, 2 * size + found, timeoutNanos);
  }

  /** Ends a little before the caller gives up, so that it learns whether the call was applied. */
  private static long callersTimeoutNanos() {
    Deadline deadline = Context.current().getDeadline();
    if (deadline == null) {
      return Client.DEFAULT_TIMEOUT.toNanos();
    }
    long nanos = Math.min(deadline.timeRemaining(NANOSECONDS), MAX_TIMEOUT_NANOS);
    if (nanos <= 0) {
      throw new UnavailableException("not applied: the deadline had passed on arrival");
    }
    return nanos - Math.min(nanos / 5, MAX_MARGIN_NANOS);
  }
}
