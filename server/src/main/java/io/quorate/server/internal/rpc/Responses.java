package io.quorate.server.internal.rpc;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerMethodDefinition;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.internal.quorum.Text;
import io.quorate.server.internal.replica.Grants;
import io.quorate.server.internal.replica.Right;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;

/** The responses of one streaming call. It belongs to the loop. */
final class Responses<A> {
  private final ServerCall<ByteString, A> call;
  private final Account account = Account.current();
  private final Grants grants = Access.current();
  private String name = "";
  private Runnable onReady = () -> {};
  private Runnable onEnd = () -> {};
  private boolean over;

  private Responses(ServerCall<ByteString, A> call) {
    this.call = call;
    account.onClose(this::end);
  }

  static <Q extends Message, A> ServerMethodDefinition<ByteString, A> bind(
      MethodDescriptor<Q, A> method,
      Function<Q, String> name,
      BiConsumer<Q, Responses<A>> handler) {
    return Services.method(
        method,
        (call, headers) -> {
          call.request(1);
          Responses<A> responses = new Responses<>(call);
          return responses.listen(
              message -> {
                Q request = Services.parse(method, message);
                responses.name = name.apply(request);
                Access.require(Right.READ, responses.name);
                call.sendHeaders(new Metadata());
                handler.accept(request, responses);
              });
        });
  }

  /** Whether a response would go out, rather than pile up. */
  boolean isReady() {
    return !over && call.isReady();
  }

  void onReady(Runnable goOn) {
    onReady = goOn;
  }

  /** Names what to release when the call ends, in whatever way. */
  void onEnd(Runnable release) {
    onEnd = release;
    if (over) {
      release.run();
    }
  }

  void send(A response) {
    if (!grants.allows(Right.READ, name)) {
      fail(new PermissionDeniedException("the right to read " + Text.quote(name) + " was revoked"));
    } else if (!over) {
      call.sendMessage(response);
    }
  }

  void fail(Throwable failure) {
    if (!over) {
      end();
      Statuses.close(call, failure);
    }
  }

  private void end() {
    if (!over) {
      over = true;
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
