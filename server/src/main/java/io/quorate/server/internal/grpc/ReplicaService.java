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
 * Serves a {@link ReplicaServer} over gRPC. Each instance connects one stream to its session. It
 * runs on the loop.
 */
public final class ReplicaService extends ServerCall.Listener<ByteString>
    implements ReplicaSession.Stream {
  private final ServerCall<ByteString, ReplicaResponse> call;
  private final CallMemoryTracker memory = CallMemoryTracker.current();
  private final Authorizer authorizer = AuthContext.current();
  private final ReplicaSession session;
  private boolean closed;

  private ReplicaService(ReplicaServer server, ServerCall<ByteString, ReplicaResponse> call) {
    this.call = call;
    call.sendHeaders(new Metadata());
    session = server.open(this);
    memory.onClose(session::onClosed);
  }

  public static ServerServiceDefinition of(ReplicaServer server) {
    return GrpcBindings.service(
        ReplicaGrpc.getServiceDescriptor(),
        List.of(
            GrpcBindings.method(
                ReplicaGrpc.getExchangesMethod(),
                (call, headers) -> new ReplicaService(server, call)),
            UnaryCall.bind(
                ReplicaGrpc.getDescribeMethod(),
                request -> CompletableFuture.completedFuture(server.describe()))));
  }

  @Override
  public void onMessage(ByteString message) {
    try {
      session.onRequest(GrpcBindings.parse(ReplicaGrpc.getExchangesMethod(), message));
    } catch (IllegalArgumentException e) {
      session.onClosed();
      close(Status.INVALID_ARGUMENT.withDescription(e.getMessage()));
    }
  }

  @Override
  public void onReady() {
    session.onReady();
  }

  @Override
  public void onHalfClose() {
    session.onClosed();
    close(Status.OK);
  }

  @Override
  public void onCancel() {
    session.onClosed();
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
  public void onMemoryUsage(long bytes) {
    memory.setHandlerBytes(bytes);
  }

  @Override
  public Authorizer authorizer() {
    return authorizer;
  }

  @Override
  public void close(String why) {
    close(Status.UNAVAILABLE.withDescription(why));
  }

  private void close(Status status) {
    if (!closed) {
      closed = true;
      call.close(status, new Metadata());
    }
  }
}
