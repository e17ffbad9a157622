package io.quorate.server.internal.grpc;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerMethodDefinition;
import io.grpc.Status;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Serves one unary call on the loop: it parses the request, runs the handler, and sends the answer
 * or the failure.
 */
public final class UnaryCall<Q extends Message, A> extends ServerCall.Listener<ByteString> {
  private final MethodDescriptor<Q, A> method;
  private final ServerCall<ByteString, A> call;
  private final Function<Q, CompletableFuture<A>> handler;
  private final CallMemoryTracker memory = CallMemoryTracker.current();
  private @Nullable ByteString request;
  private int requests;
  private boolean ended;

  private UnaryCall(
      MethodDescriptor<Q, A> method,
      ServerCall<ByteString, A> call,
      Function<Q, CompletableFuture<A>> handler) {
    this.method = method;
    this.call = call;
    this.handler = handler;
    memory.allowRefusal(() -> fail(AdmissionController.overloaded()));
  }

  /** Binds a handler whose futures complete on the loop. */
  public static <Q extends Message, A> ServerMethodDefinition<ByteString, A> bind(
      MethodDescriptor<Q, A> method, Function<Q, CompletableFuture<A>> handler) {
    return GrpcBindings.method(
        method,
        (call, headers) -> {
          // The second is asked for only to notice a client that sends too many.
          call.request(2);
          return new UnaryCall<>(method, call, handler);
        });
  }

  @Override
  public void onMessage(ByteString message) {
    if (++requests > 1) {
      fail(new IllegalArgumentException("a unary call takes one request"));
    } else if (isOpen()) {
      request = message;
      memory.setHandlerBytes(message.size());
    }
  }

  @Override
  public void onHalfClose() {
    memory.forbidRefusal();
    if (request == null) {
      fail(new IllegalArgumentException("the call has no request"));
    } else if (isOpen()) {
      memory.setHandlerBytes(0);
      try {
        var unused = handler.apply(GrpcBindings.parse(method, request)).whenComplete(this::end);
      } catch (RuntimeException e) {
        fail(e);
      }
      request = null;
    }
  }

  @Override
  public void onCancel() {
    ended = true;
  }

  private boolean isOpen() {
    return !ended && memory.isOpen();
  }

  private void end(A answer, @Nullable Throwable failure) {
    if (failure != null) {
      fail(
          failure instanceof CompletionException e && e.getCause() != null
              ? e.getCause()
              : failure);
    } else if (isOpen()) {
      ended = true;
      call.sendHeaders(new Metadata());
      call.sendMessage(answer);
      call.close(Status.OK, new Metadata());
    }
  }

  private void fail(Throwable failure) {
    if (isOpen()) {
      ended = true;
      StatusMapper.close(call, failure);
    }
  }
}
