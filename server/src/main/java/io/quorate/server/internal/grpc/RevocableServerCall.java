package io.quorate.server.internal.grpc;

import io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import io.grpc.ForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.Status;
import java.util.function.Consumer;

/**
 * A call that an interceptor can end at any time. To the handler it looks as if the client had
 * cancelled.
 */
final class RevocableServerCall<Q, A> extends SimpleForwardingServerCall<Q, A> {
  private final Consumer<RevocableServerCall<?, ?>> onEnd;
  private ServerCall.Listener<Q> handler = new ServerCall.Listener<>() {};
  private boolean closed;

  RevocableServerCall(ServerCall<Q, A> call, Consumer<RevocableServerCall<?, ?>> onEnd) {
    super(call);
    this.onEnd = onEnd;
  }

  void revoke(Status status, Metadata trailers) {
    if (!closed) {
      close(status, trailers);
      end().onCancel();
    }
  }

  /** Passes events on to the listener until the stream ends. */
  ServerCall.Listener<Q> guard(ServerCall.Listener<Q> listener) {
    handler = listener;
    return new ForwardingServerCallListener<>() {
      @Override
      protected ServerCall.Listener<Q> delegate() {
        return handler;
      }

      @Override
      public void onCancel() {
        end().onCancel();
      }

      @Override
      public void onComplete() {
        end().onComplete();
      }
    };
  }

  @Override
  public void sendHeaders(Metadata headers) {
    if (!closed) {
      super.sendHeaders(headers);
    }
  }

  @Override
  public void sendMessage(A message) {
    if (!closed) {
      super.sendMessage(message);
    }
  }

  @Override
  public void close(Status status, Metadata trailers) {
    if (!closed) {
      closed = true;
      super.close(status, trailers);
    }
  }

  /** Returns the handler, for its last event. */
  private ServerCall.Listener<Q> end() {
    ServerCall.Listener<Q> last = handler;
    handler = new ServerCall.Listener<>() {};
    onEnd.accept(this);
    return last;
  }
}
