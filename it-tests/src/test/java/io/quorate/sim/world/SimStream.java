package io.quorate.sim.world;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.quorum.Transport;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import io.quorate.server.internal.security.Authorizer;
import io.quorate.server.internal.session.ReplicaServer;
import io.quorate.server.internal.session.ReplicaSession;
import java.util.ArrayDeque;
import java.util.Deque;

/** One simulated stream from a client to a node, with flow control at both ends. */
final class SimStream implements Transport.Link {
  private static final long KEEP_ALIVE_NANOS = SECONDS.toNanos(15);

  private final SimNetwork network;
  private final Timeline timeline;
  private final SimConditions conditions;
  private final SimProcess client;
  private final Transport.Listener listener;

  /**
   * Subscriptions, configurations and requests for help are never resent, so they arrive reliably
   * and in order, as over TCP.
   */
  private final Deque<ReplicaRequest> reliableRequests = new ArrayDeque<>();

  /**
   * The node's descriptions of itself, its hints, its helper's answers and the stream's end, which
   * also arrive reliably and in order.
   */
  private final Deque<Runnable> reliableEvents = new ArrayDeque<>();

  private NodeEnd nodeEnd;
  private boolean congested;
  private boolean closed;

  SimStream(
      SimNetwork network,
      Timeline timeline,
      SimConditions conditions,
      SimProcess client,
      Transport.Listener listener) {
    this.network = network;
    this.timeline = timeline;
    this.conditions = conditions;
    this.client = client;
    this.listener = listener;
  }

  SimStream connect(SimNode node) {
    if (node == null) {
      client.execute(() -> breakStream("unknown host"));
      return this;
    }
    network.sendReliably(
        client.host(),
        node.id(),
        this::isOpen,
        () -> {
          if (node.isRunning()) {
            nodeEnd = new NodeEnd(node);
            keepAlive();
          } else {
            sendReliablyFrom(node.id(), () -> breakStream("connection refused"));
          }
        });
    return this;
  }

  @Override
  public boolean isReady() {
    return nodeEnd != null && !congested && !closed;
  }

  @Override
  public void send(ReplicaRequest request) {
    NodeEnd end = nodeEnd;
    network.stampChecker().observe(request);
    if (request.getSubscriptionsCount() > 0 || request.hasConfiguration() || request.hasHelp()) {
      for (ReplicaRequest sent :
          network.interceptor().request(client.host(), end.process.host(), request)) {
        reliableRequests.add(sent);
        network.sendWithRetransmissions(
            client.host(),
            end.process.host(),
            request.hasHelp() ? conditions.requestLoss : 0,
            this::isOpen,
            () -> end.process.execute(() -> end.receive(reliableRequests.remove())));
      }
      return;
    }
    for (ReplicaRequest sent :
        network.interceptor().request(client.host(), end.process.host(), request)) {
      network.sendUnreliably(client, end.process, conditions.requestLoss, () -> end.receive(sent));
    }
    if (timeline.chance(conditions.congestionShare)) {
      congested = true;
      client.schedule(
          4 * network.latency(),
          () -> {
            congested = false;
            ifOpen(listener::onReady);
          });
    }
  }

  /** The node's end stays open, so that what is on its way still arrives. */
  @Override
  public void close() {
    closed = true;
  }

  /** The transport's pings, which end a stream that leads nowhere even if it is idle. */
  private void keepAlive() {
    client.schedule(
        KEEP_ALIVE_NANOS,
        () -> {
          String node = nodeEnd.process.host();
          if (nodeEnd.process.isPaused()
              || !network.isOpen(client.host(), node)
              || !network.isOpen(node, client.host())) {
            breakStream("no answer to a ping");
          } else if (!closed) {
            keepAlive();
          }
        });
  }

  private boolean isOpen() {
    return !closed && client.isAlive();
  }

  private void ifOpen(Runnable event) {
    if (!closed) {
      event.run();
    }
  }

  private void breakStream(String why) {
    ifOpen(
        () -> {
          closed = true;
          listener.onBroken(why);
        });
  }

  private void sendReliablyFrom(String host, Runnable event) {
    reliableEvents.add(event);
    network.sendReliably(
        host, client.host(), this::isOpen, () -> client.execute(reliableEvents.remove()));
  }

  private final class NodeEnd implements ReplicaSession.Stream {
    private final SimProcess process;
    private final Deque<ReplicaRequest> inbox = new ArrayDeque<>();
    private ReplicaSession session;
    private boolean nextRequested;
    private boolean full;

    NodeEnd(SimNode node) {
      process = node.process();
      ReplicaServer replicaServer = node.replicaServer();
      process.execute(() -> session = replicaServer.open(this));
      process.onKill(() -> close("connection reset"));
    }

    void receive(ReplicaRequest request) {
      inbox.add(request);
      deliverNext();
    }

    private void deliverNext() {
      if (nextRequested && !inbox.isEmpty()) {
        nextRequested = false;
        session.onRequest(inbox.remove());
      }
    }

    @Override
    public Authorizer authorizer() {
      return Authorizer.ALLOW_ALL;
    }

    @Override
    public void requestNext() {
      nextRequested = true;
      deliverNext();
    }

    @Override
    public boolean isReady() {
      return !full;
    }

    @Override
    public void send(ReplicaResponse response) {
      if (response.hasNode() || response.getHintsCount() > 0) {
        ReplicaResponse sent =
            response.hasNode()
                ? response.toBuilder()
                    .setNode(network.interceptor().description(response.getNode()))
                    .build()
                : response;
        sendReliablyFrom(process.host(), () -> ifOpen(() -> listener.onResponse(sent)));
        return;
      }
      for (ReplicaResponse sent :
          network.interceptor().response(process.host(), client.host(), response)) {
        Runnable event = () -> ifOpen(() -> listener.onResponse(sent));
        if (sent.getHelpResultsCount() > 0 || sent.getProbed()) {
          reliableEvents.add(event);
          network.sendWithRetransmissions(
              process.host(),
              client.host(),
              conditions.replyLoss,
              SimStream.this::isOpen,
              () -> client.execute(reliableEvents.remove()));
        } else {
          network.sendUnreliably(process, client, conditions.replyLoss, event);
        }
      }
      if (timeline.chance(conditions.congestionShare)) {
        full = true;
        process.schedule(
            4 * network.latency(),
            () -> {
              full = false;
              session.onReady();
            });
      }
    }

    @Override
    public void close(String why) {
      sendReliablyFrom(process.host(), () -> breakStream(why));
    }
  }
}
