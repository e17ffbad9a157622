package io.quorate.server.internal.grpc;

import io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;

/**
 * Connects every call to its {@link CallMemoryTracker}, calls to health and reflection included.
 */
record MemoryAccountingInterceptor(ConnectionMemoryBudget budget) implements ServerInterceptor {
  @Override
  public <Q, A> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> handler) {
    TrackedConnection connection = budget.find(call.getAttributes());
    CallMemoryTracker memory = CallMemoryTracker.current();
    if (connection != null) {
      memory.open(connection);
    }
    if (!memory.isOpen()) {
      return new ServerCall.Listener<>() {}; // The socket is about to close, and the call with it.
    }
    RevocableServerCall<Q, A> revocable =
        new RevocableServerCall<>(tracked(call, memory), ended -> {});
    memory.onBadMessage(status -> MessageLimit.reject(revocable, status));
    return tracked(revocable.guard(handler.startCall(revocable, headers)), memory);
  }

  private static <Q, A> ServerCall<Q, A> tracked(ServerCall<Q, A> call, CallMemoryTracker memory) {
    return new SimpleForwardingServerCall<>(call) {
      @Override
      public void request(int messages) {
        memory.requested(messages);
        super.request(messages);
      }

      @Override
      public void sendMessage(A message) {
        if (isReady()) {
          memory.onReady();
        }
        if (memory.isOpen()) {
          super.sendMessage(message);
          memory.updateCharge();
        }
      }
    };
  }

  private static <Q> ServerCall.Listener<Q> tracked(
      ServerCall.Listener<Q> listener, CallMemoryTracker memory) {
    return new SimpleForwardingServerCallListener<>(listener) {
      @Override
      public void onMessage(Q message) {
        if (memory.isOpen()) {
          super.onMessage(message);
          memory.updateCharge();
        }
      }

      @Override
      public void onHalfClose() {
        memory.halfClosed();
        super.onHalfClose();
      }

      @Override
      public void onReady() {
        memory.onReady();
        super.onReady();
      }
    };
  }
}
