package io.quorate.server.internal.grpc;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerMethodDefinition;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.internal.wire.Strings;
import io.quorate.server.internal.security.Authorizer;
import io.quorate.server.internal.security.Permission;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Sends the responses of one server-streaming call, and checks the caller's permission again for
 * each. It belongs to the loop.
 */
public final class ResponseStream<A> {
  private final ServerCall<ByteString, A> call;
  private final CallMemoryTracker memory = CallMemoryTracker.current();
  private final Authorizer authorizer = AuthContext.current();
  private String name = "";
  private Runnable onReady = () -> {};
  private Runnable onEnd = () -> {};
  private boolean ended;

  private ResponseStream(ServerCall<ByteString, A> call) {
    this.call = call;
    memory.onClose(this::end);
  }

  public static <Q extends Message, A> ServerMethodDefinition<ByteString, A> bind(
      MethodDescriptor<Q, A> method,
      Function<Q, String> name,
      BiConsumer<Q, ResponseStream<A>> handler) {
    return GrpcBindings.method(
        method,
        (call, headers) -> {
          call.request(1);
          ResponseStream<A> responses = new ResponseStream<>(call);
          return responses.listen(
              message -> {
                Q request = GrpcBindings.parse(method, message);
                responses.name = name.apply(request);
                AuthContext.require(Permission.READ, responses.name);
                call.sendHeaders(new Metadata());
                handler.accept(request, responses);
              });
        });
  }

  /** Whether a response would go out, rather than pile up. */
  public boolean isReady() {
    return !ended && call.isReady();
  }

  public void onReady(Runnable resume) {
    onReady = resume;
  }

  /** Sets what to release when the call ends, in whatever way. */
  public void onEnd(Runnable release) {
    onEnd = release;
    if (ended) {
      release.run();
    }
  }

  public void send(A response) {
    if (!authorizer.allows(Permission.READ, name)) {
      fail(
          new PermissionDeniedException(
              "the right to read " + Strings.quote(name) + " was revoked"));
    } else if (!ended) {
      call.sendMessage(response);
    }
  }

  public void fail(Throwable failure) {
    if (!ended) {
      end();
      StatusMapper.close(call, failure);
    }
  }

  private void end() {
    if (!ended) {
      ended = true;
      onEnd.run();
    }
  }

  private ServerCall.Listener<ByteString> listen(Consumer<ByteString> start) {
    return new ServerCall.Listener<>() {
      private boolean asked;

      @Override
      public void onMessage(ByteString message) {
        asked = true;
        try {
          start.accept(message);
        } catch (RuntimeException e) {
          fail(e);
        }
      }

      @Override
      public void onHalfClose() {
        if (!asked) {
          fail(new IllegalArgumentException("the call has no request"));
        }
      }

      @Override
      public void onReady() {
        onReady.run();
      }

      @Override
      public void onCancel() {
        end();
      }
    };
  }
}
