package io.quorate.server.internal.gateway;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.protobuf.Message;
import io.grpc.Context;
import io.grpc.Deadline;
import io.grpc.MethodDescriptor;
import io.grpc.ServerMethodDefinition;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.QuorateClient;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.v1.CountNamesRequest;
import io.quorate.proto.v1.DeletePrefixRequest;
import io.quorate.proto.v1.LeaseRef;
import io.quorate.proto.v1.ListNamesRequest;
import io.quorate.proto.v1.ListRequest;
import io.quorate.proto.v1.ObjectListRequest;
import io.quorate.proto.v1.TxnRequest;
import io.quorate.server.internal.grpc.AdmissionController;
import io.quorate.server.internal.grpc.AuthContext;
import io.quorate.server.internal.grpc.CallMemoryTracker;
import io.quorate.server.internal.grpc.ResponseStream;
import io.quorate.server.internal.grpc.TrackedConnection;
import io.quorate.server.internal.grpc.UnaryCall;
import io.quorate.server.internal.security.Permission;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Binds the gateway's handlers to gRPC methods, and adds the check of permissions, the deadline and
 * admission control. Each way of binding takes the name that the call is about, so that no method
 * can be bound without the check.
 */
final class GatewayMethodBinder {
  private static final long MAX_TIMEOUT_NANOS = SECONDS.toNanos(60);
  private static final long MAX_MARGIN_NANOS = MILLISECONDS.toNanos(200);

  /** However small its request, a call may come upon the largest value, and hold two copies. */
  private static final long CALL_BYTES = 2L * Limits.MAX_VALUE_BYTES;

  /** A full page, and the next scan's worth of values. */
  private static final long LIST_BYTES = 12L * Limits.MAX_VALUE_BYTES;

  private static final Set<Class<?>> LISTINGS =
      Set.of(
          ListRequest.class,
          ObjectListRequest.class,
          ListNamesRequest.class,
          CountNamesRequest.class,
          DeletePrefixRequest.class,
          TxnRequest.class);

  /** Smaller responses cannot fill a connection, which has at most 1,024 calls. */
  private static final int LARGE_RESPONSE_BYTES = 4 << 10;

  /** Serves a unary call, through a client that has the caller's deadline. */
  interface Handler<Q, A> {
    CompletableFuture<A> serve(QuorateClient client, Q request);
  }

  /** Starts a stream of responses. */
  interface StreamHandler<Q, A> {
    void serve(QuorateClient client, Q request, ResponseStream<A> responses);
  }

  private final QuorateClient client;

  private final AdmissionController admission;

  GatewayMethodBinder(EventLoop loop, QuorateClient client) {
    this.client = client;

    this.admission = new AdmissionController(loop, Runtime.getRuntime().maxMemory() / 4);
  }

  /** Binds a call that waits for no other client. */
  <Q extends Message, A extends Message> ServerMethodDefinition<?, ?> unary(
      MethodDescriptor<Q, A> method,
      Permission permission,
      Function<Q, String> name,
      Handler<Q, A> handler) {
    return unary(method, request -> List.of(new Right(permission, name.apply(request))), handler);
  }

  /** Binds a call that needs rights on several names. */
  <Q extends Message, A extends Message> ServerMethodDefinition<?, ?> unary(
      MethodDescriptor<Q, A> method, Function<Q, List<Right>> rights, Handler<Q, A> handler) {
    return checked(
        method,
        request -> {
          boolean writes = false;
          for (Right right : rights.apply(request)) {
            AuthContext.require(right.permission(), right.name());
            writes |= right.permission() != Permission.READ;
          }
          CallMemoryTracker memory = CallMemoryTracker.current();
          CompletableFuture<A> answer =
              admission.run(
                  memory,
                  costOf(request, callersTimeoutNanos()),
                  nanos -> start(handler, request, nanos));
          return writes ? answer : answer.thenApply(read -> requireRoom(memory, read));
        });
  }

  /** Like {@link #unary}, for a write that may bind its name to a lease. */
  <Q extends Message, A extends Message> ServerMethodDefinition<?, ?> write(
      MethodDescriptor<Q, A> method,
      Function<Q, String> name,
      Function<Q, LeaseRef> lease,
      Handler<Q, A> handler) {
    return unary(
        method, request -> Right.toWrite(name.apply(request), lease.apply(request)), handler);
  }

  /**
   * Binds an update that may wait for other clients. It bypasses admission control, because it
   * could otherwise hold up the very call that it waits for. Its handler learns that the caller has
   * gone from {@link CallMemoryTracker#onClose}.
   */
  <Q extends Message, A> ServerMethodDefinition<?, ?> longPoll(
      MethodDescriptor<Q, A> method, Function<Q, String> name, Handler<Q, A> handler) {
    return checked(
        method,
        request -> {
          AuthContext.require(Permission.WRITE, name.apply(request));
          CallMemoryTracker.current().setHandlerBytes(request.getSerializedSize());
          return start(handler, request, callersTimeoutNanos());
        });
  }

  /** Binds a call that reads for as long as its caller listens. */
  <Q extends Message, A> ServerMethodDefinition<?, ?> stream(
      MethodDescriptor<Q, A> method, Function<Q, String> name, StreamHandler<Q, A> handler) {
    return AuthContext.checked(
        ResponseStream.bind(
            method, name, (request, responses) -> handler.serve(client, request, responses)));
  }

  private static <Q extends Message, A> ServerMethodDefinition<?, ?> checked(
      MethodDescriptor<Q, A> method, Function<Q, CompletableFuture<A>> checking) {
    return AuthContext.checked(UnaryCall.bind(method, checking));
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
  private static <A extends Message> A requireRoom(CallMemoryTracker memory, A answer) {
    TrackedConnection connection = memory.connection();
    if (connection != null
        && connection.isNearlyFull()
        && answer.getSerializedSize() > LARGE_RESPONSE_BYTES) {
      throw new UnavailableException("not applied: too many responses wait on this connection");
    }
    return answer;
  }

  private static AdmissionController.Cost costOf(Message request, long timeoutNanos) {
    long size = request.getSerializedSize();
    long found = LISTINGS.contains(request.getClass()) ? LIST_BYTES : CALL_BYTES;
    return new AdmissionController.Cost(size, 2 * size + found, timeoutNanos);
  }

  /** Ends a little before the caller gives up, so that it learns whether the call was applied. */
  private static long callersTimeoutNanos() {
    Deadline deadline = Context.current().getDeadline();
    if (deadline == null) {
      return QuorateClient.DEFAULT_TIMEOUT.toNanos();
    }
    long nanos = Math.min(deadline.timeRemaining(NANOSECONDS), MAX_TIMEOUT_NANOS);
    if (nanos <= 0) {
      throw new UnavailableException("not applied: the deadline had passed on arrival");
    }
    return nanos - Math.min(nanos / 5, MAX_MARGIN_NANOS);
  }
}
