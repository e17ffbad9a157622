package io.quorate.server.internal.session;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.quorum.Transport;
import io.quorate.client.internal.wire.Address;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import io.quorate.server.internal.replica.NodeStatus;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The transport of a node's own client. A stream that turns out to lead to the node itself is
 * replaced by one within the process. That saves a helper a third of its messages, and the gateway
 * of that node all of them.
 */
public final class LocalTransport implements Transport {
  private final EventLoop loop;
  private final NodeStatus status;
  private final Transport network;
  private final Supplier<@Nullable ReplicaServer> server;

  /** The server may be null for as long as the node does not listen. */
  public LocalTransport(
      EventLoop loop,
      NodeStatus status,
      Transport network,
      Supplier<@Nullable ReplicaServer> server) {
    this.loop = loop;
    this.status = status;
    this.network = network;
    this.server = server;
  }

  @Override
  public Link open(Address address, Listener listener) {
    SwitchingLink link = new SwitchingLink(listener);
    link.current = network.open(address, link);
    return link;
  }

  /** Nothing is sent before a stream's first response, so nothing is lost by switching then. */
  private final class SwitchingLink implements Link, Listener {
    private final Listener listener;
    private @Nullable Link current;
    private boolean answered;

    SwitchingLink(Listener listener) {
      this.listener = listener;
    }

    @Override
    public void onResponse(ReplicaResponse response) {
      ReplicaServer own =
          answered || response.getIncarnation() != status.node().getIncarnation()
              ? null
              : server.get();
      answered = true;
      if (own == null) {
        listener.onResponse(response);
      } else {
        close();
        current = new LocalStream(loop, own, listener);
      }
    }

    @Override
    public boolean isReady() {
      return requireNonNull(current).isReady();
    }

    @Override
    public void send(ReplicaRequest request) {
      requireNonNull(current).send(request);
    }

    @Override
    public void close() {
      requireNonNull(current).close();
    }

    @Override
    public void onReady() {
      listener.onReady();
    }

    @Override
    public void onResolved(String ip, List<String> others) {
      listener.onResolved(ip, others);
    }

    @Override
    public void onBroken(String why) {
      listener.onBroken(why);
    }

    @Override
    public void onRefused(String why) {
      listener.onRefused(why);
    }
  }
}
