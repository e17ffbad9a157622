package io.quorate.server.internal.grpc;

import io.grpc.Attributes;
import io.grpc.Deadline;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServerMethodDefinition;
import io.grpc.Status;
import io.netty.channel.Channel;
import io.netty.channel.ServerChannel;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs calls that arrive by another protocol as if they had come to the gRPC port: through the same
 * interceptors, within the same budget of memory, and counted by the same meters. It belongs to the
 * loop.
 */
public final class CallBridge {
  /** The most that a request may have. The other protocol must enforce this as the bytes arrive. */
  public static final int MAX_REQUEST_BYTES = MessageLimit.MAX_BYTES;

  private final ConnectionMemoryBudget connections;
  private final List<ServerInterceptor> interceptors;
  private final RequestMetrics metrics;

  /** As in gRPC, the last interceptor runs first. */
  CallBridge(
      ConnectionMemoryBudget connections,
      List<ServerInterceptor> interceptors,
      RequestMetrics metrics) {
    this.connections = connections;
    this.interceptors = interceptors;
    this.metrics = metrics;
  }

  /**
   * A listening socket. Each of its connections has a {@link TrackedConnection} in its pipeline.
   */
  public ServerChannel newListener() {
    return connections.newListener(false);
  }

  /**
   * Starts a call whose request is yet to arrive. The responder may be closed within this method.
   */
  public <Q, A> BridgedCall start(
      ServerMethodDefinition<Q, A> method,
      Channel channel,
      Metadata headers,
      @Nullable Deadline deadline,
      BridgedCall.Responder responder) {
    ServerCallHandler<Q, A> handler = method.getServerCallHandler();
    for (ServerInterceptor interceptor : interceptors) {
      ServerCallHandler<Q, A> next = handler;
      handler = (call, metadata) -> interceptor.interceptCall(call, metadata, next);
    }
    Attributes addresses =
        Attributes.newBuilder()
            .set(Grpc.TRANSPORT_ATTR_LOCAL_ADDR, channel.localAddress())
            .set(Grpc.TRANSPORT_ATTR_REMOTE_ADDR, channel.remoteAddress())
            .build();
    String name = method.getMethodDescriptor().getFullMethodName();
    BridgedCall call =
        new BridgedCall(
            responder, metrics.newServerStreamTracer(name, headers), deadline, channel.eventLoop());
    call.start(method.withServerCallHandler(handler), addresses, headers);
    return call;
  }

  /** Counts a request that was refused before it became a call of any method. */
  public void countRefusal(Status status) {
    metrics.newServerStreamTracer("", new Metadata()).streamClosed(status);
  }
}
