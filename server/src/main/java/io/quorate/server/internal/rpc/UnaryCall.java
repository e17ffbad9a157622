package io.quorate.server.internal.rpc;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerMethodDefinition;
import io.grpc.Status;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.UnavailableException;
import io.quorate.client.WrongTypeException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One unary call on the loop. Its status and trailer tell the caller how the call ended. */
final class UnaryCall<Q extends Message, A> extends ServerCall.Listener<ByteString> {
  private static final Logger LOG = LoggerFactory.getLogger(UnaryCall.class);

  /** A status cannot say this, because gRPC itself makes any status when a connection breaks. */
  private static final Metadata.Key<String> OUTCOME =
      Metadata.Key.of("quorate-outcome", Metadata.ASCII_STRING_MARSHALLER);

  private static final String NOT_APPLIED = "not-applied";

  private final MethodDescriptor<Q, A> method;
  private final ServerCall<ByteString, A> call;
  private final Function<Q, CompletableFuture<A>> handler;
  private final Account account = Account.current();
  private @Nullable ByteString request;
  private int requests;
  private boolean over;

  private UnaryCall(
      MethodDescriptor<Q, A> method,
      ServerCall<ByteString, A> call,
      Function<Q, CompletableFuture<A>> handler) {
    this.method = method;
    this.call = call;
    this.handler = handler;
  }

  /** Binds a handler whose futures complete on the loop. */
  static <Q extends Message, A> ServerMethodDefinition<ByteString, A> bind(
      MethodDescriptor<Q, A> method, BiFunction<Q, Metadata, CompletableFuture<A>> handler) {
    return Services.method(
        method,
        (call, headers) -> {
          call.request(2); // The second only to notice a client that sends too many.
          return new UnaryCall<>(method, call, request -> handler.apply(request, headers));
        });
  }

  static boolean isNotApplied(Metadata trailers) {
    return NOT_APPLIED.equals(trailers.get(OUTCOME));
  }

  @Override
  public void onMessage(ByteString message) {
    request = message;
    account.hold(message.size());
    if (++requests > 1) {
      fail(new IllegalArgumentException("a unary call takes one request"));
    }
  }

  @Override
  public void onHalfClose() {
    if (request == null) {
      fail(new IllegalArgumentException("the call has no request"));
    } else if (isOpen()) {
      account.hold(0);
      try {
        var unused = handler.apply(Services.parse(method, request)).whenComplete(this::end);
      } catch (RuntimeException e) {
        fail(e);
      }
      request = null;
    }
  }

  @Override
  public void onCancel() {
    over = true;
  }

  private boolean isOpen() {
    return !over && account.isOpen();
  }

  private void end(A answer, @Nullable Throwable failure) {
    if (failure != null) {
      fail(
          failure instanceof CompletionException e && e.getCause() != null
              ? e.getCause()
              : failure);
    } else if (isOpen()) {
      over = true;
      call.sendHeaders(new Metadata());
      call.sendMessage(answer);
      call.close(Status.OK, new Metadata());
    }
  }

  private void fail(Throwable failure) {
    if (isOpen()) {
      over = true;
      Status status = statusOf(failure);
      boolean unknown =
          failure instanceof OutcomeUnknownException || status.equals(Status.INTERNAL);
      Metadata trailers = new Metadata();
      trailers.put(OUTCOME, unknown ? "unknown" : NOT_APPLIED);
      call.close(status.withDescription(failure.getMessage()), trailers);
    }
  }

  private static Status statusOf(Throwable failure) {
    if (failure instanceof IllegalArgumentException) {
      return Status.INVALID_ARGUMENT;
    } else if (failure instanceof WrongTypeException) {
      return Status.FAILED_PRECONDITION;
    } else if (failure instanceof ArithmeticException) {
      return Status.OUT_OF_RANGE;
    } else if (failure instanceof UnavailableException) {
      return Status.UNAVAILABLE;
    } else if (failure instanceof OutcomeUnknownException) {
      // Not UNAVAILABLE, which clients and proxies take as leave to send the call again.
      return Status.DEADLINE_EXCEEDED;
    }
    LOG.error("A call failed unexpectedly", failure);
    return Status.INTERNAL;
  }
}
