package io.quorate.server.internal.session;

import io.quorate.client.internal.quorum.Transport;
import io.quorate.construction.internal.loop.CoalescedTask;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import io.quorate.server.internal.security.Authorizer;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * A stream from a node's own client to its own session. Each message is passed on in a task of its
 * own, since neither end may be called from within the other.
 */
final class LocalStream implements Transport.Link {
  private static final int MAX_WAITING_REQUESTS = 4;

  private final EventLoop loop;
  private final Transport.Listener client;
  private final Deque<ReplicaRequest> requests = new ArrayDeque<>();
  private final CoalescedTask delivery;
  private final ReplicaSession session;
  private boolean nextRequested;
  private boolean closed;

  LocalStream(EventLoop loop, ReplicaServer server, Transport.Listener client) {
    this.loop = loop;
    this.client = client;
    this.delivery = new CoalescedTask(loop, this::deliver);
    this.session = server.open(new NodeEnd());
  }

  @Override
  public boolean isReady() {
    return requests.size() < MAX_WAITING_REQUESTS;
  }

  @Override
  public void send(ReplicaRequest request) {
    requests.add(request);
    delivery.request();
  }

  @Override
  public void close() {
    closed = true;
    loop.execute(session::onClosed);
  }

  private void deliver() {
    boolean wasFull = !isReady();
    while (nextRequested && !requests.isEmpty() && !closed) {
      nextRequested = false;
      try {
        session.onRequest(requests.remove());
      } catch (IllegalArgumentException malformed) {
        session.close(String.valueOf(malformed.getMessage()));
      }
    }
    if (wasFull && isReady()) {
      tellClient(client::onReady);
    }
  }

  private void tellClient(Runnable event) {
    loop.execute(
        () -> {
          if (!closed) {
            event.run();
          }
        });
  }

  private final class NodeEnd implements ReplicaSession.Stream {
    @Override
    public boolean isReady() {
      return true;
    }

    @Override
    public void send(ReplicaResponse response) {
      tellClient(() -> client.onResponse(response));
    }

    @Override
    public void requestNext() {
      nextRequested = true;
      if (!requests.isEmpty()) {
        delivery.request();
      }
    }

    @Override
    public void close(String why) {
      tellClient(() -> client.onBroken(why));
    }

    @Override
    public Authorizer authorizer() {
      return Authorizer.ALLOW_ALL;
    }
  }
}
