package io.quorate.server.internal.grpc;

import com.google.protobuf.ByteString;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.quorate.proto.internal.ReplicaGrpc;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import io.quorate.server.internal.security.Authorizer;
import io.quorate.server.internal.session.ReplicaServer;
import io.quorate.server.internal.session.ReplicaSession;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Serves a {@link ReplicaServer} over gRPC, with one session for each stream. It runs on the loop.
 */
public final class ReplicaService {
  private ReplicaService() {}

  public static ServerServiceDefinition of(ReplicaServer replicaServer) {
    return GrpcBindings.service(
        ReplicaGrpc.getServiceDescriptor(),
        List.of(
            GrpcBindings.method(
                ReplicaGrpc.getExchangesMethod(), (call, headers) -> listen(replicaServer, call)),
            UnaryCall.bind(
                ReplicaGrpc.getDescribeMethod(),
                (request, headers) ->
                    CompletableFuture.completedFuture(replicaServer.describe()))));
  }

  private static ServerCall.Listener<ByteString> listen(
      ReplicaServer replicaServer, ServerCall<ByteString, ReplicaResponse> call) {
    call.sendHeaders(new Metadata());
    CallMemoryTracker memory = CallMemoryTracker.current();
    CallStream stream = new CallStream(call, memory);
    ReplicaSession session = replicaServer.open(stream);
    memory.onClose(session::onClosed);
    return new ServerCall.Listener<>() {
      @Override
      public void onMessage(ByteString message) {
        try {
          session.onRequest(GrpcBindings.parse(ReplicaGrpc.getExchangesMethod(), message));
        } catch (IllegalArgumentException e) {
          session.onClosed();
          stream.close(Status.INVALID_ARGUMENT.withDescription(e.getMessage()));
        }
      }

      @Override
      public void onReady() {
        session.onReady();
      }

      @Override
      public void onHalfClose() {
        session.onClosed();
        stream.close(Status.OK);
      }

      @Override
      public void onCancel() {
        session.onClosed();
      }
    };
  }

  private static final class CallStream implements ReplicaSession.Stream {
    private final ServerCall<ByteString, ReplicaResponse> call;
    private final CallMemoryTracker memory;
    private final Authorizer authorizer = AuthContext.current();
    private boolean closed;

    CallStream(ServerCall<ByteString, ReplicaResponse> call, CallMemoryTracker memory) {
      this.call = call;
      this.memory = memory;
    }

    @Override
    public boolean isReady() {
      return call.isReady();
    }

    @Override
    public void send(ReplicaResponse response) {
      call.sendMessage(response);
    }

    @Override
    public void requestNext() {
      call.request(1);
    }

    @Override
    public void close(String why) {
      close(Status.UNAVAILABLE.withDescription(why));
    }

    @Override
    public void onMemoryUsage(long bytes) {
      memory.setHandlerBytes(bytes);
    }

    @Override
    public Authorizer authorizer() {
      return authorizer;
    }

    void close(Status status) {
      if (!closed) {
        closed = true;
        call.close(status, new Metadata());
      }
    }
  }
}
