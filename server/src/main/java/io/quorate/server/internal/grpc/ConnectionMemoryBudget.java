package io.quorate.server.internal.grpc;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.Attributes;
import io.grpc.Grpc;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ServerChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A node's connections, and one budget for the memory that they hold, on the heap and off it. Flow
 * control bounds each stream but not their sum, so past the budget the heaviest connections must
 * give way. One that has sent a burst of requests has some of them refused as not applied. Any
 * other is closed, which to its client is a network fault. All of this belongs to the loop.
 */
final class ConnectionMemoryBudget {
  private static final Logger LOG = LoggerFactory.getLogger(ConnectionMemoryBudget.class);
  private static final long BUDGET_BYTES_PER_CONNECTION = 32 << 10;
  private static final long WARNING_NANOS = SECONDS.toNanos(10);

  /** The two ends of a socket, which is all that gRPC tells of a call's connection. */
  record SocketAddresses(@Nullable SocketAddress local, @Nullable SocketAddress remote) {}

  private final long budget;
  private final Map<SocketAddresses, TrackedConnection> open = new LinkedHashMap<>();
  private long held;
  private long refused;
  private long calls;
  private boolean freeing;
  private long warnedAt = System.nanoTime() - WARNING_NANOS;

  ConnectionMemoryBudget(long budget) {
    this.budget = budget;
  }

  /** A listening socket whose connections come under this budget. */
  ServerChannel newListener(boolean tls) {
    ServerChannel listener = new NioServerSocketChannel();
    listener
        .pipeline()
        .addLast(
            new ChannelInboundHandlerAdapter() {
              @Override
              public void channelRead(ChannelHandlerContext context, Object accepted) {
                Channel channel = (Channel) accepted;
                if (tls) {
                  channel.pipeline().addFirst(new PlaintextRejectHandler());
                }
                add(channel);
                context.fireChannelRead(accepted);
              }
            });
    return listener;
  }

  /** Null if the connection has been closed. */
  @Nullable TrackedConnection find(Attributes call) {
    SocketAddress local = call.get(Grpc.TRANSPORT_ATTR_LOCAL_ADDR);
    return open.get(new SocketAddresses(local, call.get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR)));
  }

  /** Numbers the calls, so that connections can be ordered by their last use. */
  long nextCall() {
    return ++calls;
  }

  void charge(long bytes) {
    held += bytes;
    if (counted() > budget && !freeing) {
      freeing = true;
      freeMemory();
      freeing = false;
    }
  }

  void countRefused(long bytes) {
    refused += bytes;
  }

  /** This lasts only until the refusals that have been made are written. */
  boolean isOverBudget() {
    return held > budget;
  }

  /**
   * How far to reduce memory once it is over budget. It is well under the budget, so that stuck
   * clients cannot leave a busy one without room.
   */
  long targetBytes() {
    return budget / 4 * 3;
  }

  void remove(TrackedConnection connection) {
    open.remove(connection.addresses(), connection);
    held -= connection.held();
    refused -= connection.refused();
  }

  /** Takes a channel that has just been accepted. */
  TrackedConnection add(Channel channel) {
    TrackedConnection added = new TrackedConnection(this, channel);
    open.put(added.addresses(), added);
    if (open.size() > budget / BUDGET_BYTES_PER_CONNECTION) {
      TrackedConnection idle =
          open.values().stream()
              .filter(other -> other.isIdle() && !other.equals(added))
              .min(Comparator.comparingLong(TrackedConnection::lastUsed))
              .orElse(added);
      disconnect(idle, "there are too many connections");
    }
    return added;
  }

  /**
   * A refused call's memory is freed once its refusal has been written, which is a moment later
   * unless the client does not read. So it counts as free, up to half a budget.
   */
  private long counted() {
    return held - Math.min(refused, budget / 2);
  }

  private boolean refusingMakesRoom() {
    return refused < budget / 2;
  }

  private void freeMemory() {
    List<TrackedConnection> heaviestFirst = new ArrayList<>(open.values());
    heaviestFirst.sort(Comparator.comparingLong(TrackedConnection::held).reversed());
    // When a burst is spread over many connections, the heaviest one may have no part in it.
    boolean spreadBurst =
        heaviestFirst.stream().mapToLong(TrackedConnection::unstartedBytes).sum() >= held / 2;
    long goal = targetBytes();
    for (TrackedConnection connection : heaviestFirst) {
      if (counted() <= goal) {
        return;
      }
      boolean burst =
          spreadBurst || connection.unstartedBytes() >= Math.min(connection.held() / 2, budget / 8);
      if (burst) {
        connection.refuseWhile(() -> counted() > targetBytes() && refusingMakesRoom());
        // This connection keeps its responses, and lighter ones are not to be closed for those.
        goal = budget / 8 * 7;
      }
      if (!burst || (counted() > goal && !refusingMakesRoom())) {
        disconnect(connection, "it sends too much or reads too little, and memory is short");
      }
    }
  }

  private void disconnect(TrackedConnection connection, String why) {
    long now = System.nanoTime();
    if (now - warnedAt >= WARNING_NANOS) {
      warnedAt = now;
      LOG.warn("Closing the connection from {}: {}", connection.addresses().remote(), why);
    }
    connection.disconnect();
  }
}
