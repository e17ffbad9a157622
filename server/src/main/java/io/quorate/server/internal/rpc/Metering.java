package io.quorate.server.internal.rpc;

import io.grpc.Attributes;
import io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;

/** Keeps the account of every call, those to health and reflection too. */
record Metering(Connections connections) implements ServerInterceptor {
  @Override
  public <Q, A> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> handler) {
    Attributes socket = call.getAttributes();
    Connection connection =
        connections.find(
            new Connections.Ends(
                socket.get(Grpc.TRANSPORT_ATTR_LOCAL_ADDR),
                socket.get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR)));
    Account account = Account.current();
    if (connection != null) {
      account.open(connection);
    }
    if (!account.isOpen()) {
      return new ServerCall.Listener<>() {}; // The socket is about to close, and the call with it.
    }
    Revocable<Q, A> revocable = new Revocable<>(metered(call, account), ended -> {});
    account.onBadMessage(status -> MessageLimit.reject(revocable, status));
    return metered(revocable.guard(handler.startCall(revocable, headers)), account);
  }

  private static <Q, A> ServerCall<Q, A> metered(ServerCall<Q, A> call, Account account) {
    return new SimpleForwardingServerCall<>(call) {
      @Override
      public void request(int messages) {
        account.requested(messages);
        super.request(messages);
      }

      @Override
      public void sendMessage(A message) {
        if (isReady()) {
          account.ready();
        }
        if (account.isOpen()) {
          super.sendMessage(message);
          account.settle();
        }
      }
    };
  }

  private static <Q> ServerCall.Listener<Q> metered(
      ServerCall.Listener<Q> listener, Account account) {
    return new SimpleForwardingServerCallListener<>(listener) {
      @Override
      public void onMessage(Q message) {
        if (account.isOpen()) {
          super.onMessage(message);
          account.settle();
        }
      }

      @Override
      public void onHalfClose() {
        account.halfClosed();
        super.onHalfClose();
      }

      @Override
      public void onReady() {
        account.ready();
        super.onReady();
      }
    };
  }
}
