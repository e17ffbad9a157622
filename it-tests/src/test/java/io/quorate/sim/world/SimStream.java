package io.quorate.sim.world;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.quorum.Network;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import io.quorate.server.internal.replica.Conversation;
import io.quorate.server.internal.replica.Switchboard;
import java.util.ArrayDeque;
import java.util.Deque;

/** One stream from a client to a node, with flow control at both ends. */
final class SimStream implements Network.Link {
  private static final long KEEP_ALIVE_NANOS = SECONDS.toNanos(15);

  private final SimNetwork network;
  private final Timeline timeline;
  private final Weather weather;
  private final SimProcess client;
  private final Network.Listener listener;

  /** What is said only once arrives in order, as all does over TCP. */
  private final Deque<ReplicaRequest> subscriptions = new ArrayDeque<>();

  /** The node's descriptions of itself, its hints, and the stream's end. */
  private final Deque<Runnable> signals = new ArrayDeque<>();

  private NodeEnd nodeEnd;
  private boolean congested;
  private boolean closed;

  SimStream(
      SimNetwork network,
      Timeline timeline,
      Weather weather,
      SimProcess client,
      Network.Listener listener) {
    this.network = network;
    this.timeline = timeline;
    this.weather = weather;
    this.client = client;
    this.listener = listener;
  }

  SimStream connect(SimNode node) {
    if (node == null) {
      client.execute(() -> broken("unknown host"));
      return this;
    }
    network.signal(
        client.host(),
        node.id(),
        this::isOpen,
        () -> {
          if (node.isRunning()) {
            nodeEnd = new NodeEnd(node);
            keepAlive();
          } else {
            signalFrom(node.id(), () -> broken("connection refused"));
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
    network.stamps().see(request);
    if (request.getSubscriptionsCount() > 0 || request.hasConfiguration()) {
      for (ReplicaRequest sent :
          network.tap().request(client.host(), end.process.host(), request)) {
        subscriptions.add(sent);
        network.signal(
            client.host(),
            end.process.host(),
            this::isOpen,
            () -> end.process.execute(() -> end.receive(subscriptions.remove())));
      }
      return;
    }
    for (ReplicaRequest sent : network.tap().request(client.host(), end.process.host(), request)) {
      network.carry(client, end.process, weather.requestLoss, () -> end.receive(sent));
    }
    if (timeline.chance(weather.congestion)) {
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
            broken("no answer to a ping");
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

  private void broken(String why) {
    ifOpen(
        () -> {
          closed = true;
          listener.onBroken(why);
        });
  }

  private void signalFrom(String host, Runnable event) {
    signals.add(event);
    network.signal(host, client.host(), this::isOpen, () -> client.execute(signals.remove()));
  }

  private final class NodeEnd implements Conversation.Outlet {
    private final SimProcess process;
    private final Deque<ReplicaRequest> inbox = new ArrayDeque<>();
    private Conversation conversation;
    private boolean wanted;
    private boolean full;

    NodeEnd(SimNode node) {
      process = node.process();
      Switchboard switchboard = node.switchboard();
      process.execute(() -> conversation = switchboard.open(this));
      process.onKill(() -> hangUp("connection reset"));
    }

    void receive(ReplicaRequest request) {
      inbox.add(request);
      pass();
    }

    private void pass() {
      if (wanted && !inbox.isEmpty()) {
        wanted = false;
        conversation.onRequest(inbox.remove());
      }
    }

    @Override
    public void requestNext() {
      wanted = true;
      pass();
    }

    @Override
    public boolean isReady() {
      return !full;
    }

    @Override
    public void send(ReplicaResponse response) {
      if (response.hasNode() || response.getHintsCount() > 0) {
        signalFrom(process.host(), () -> ifOpen(() -> listener.onResponse(response)));
        return;
      }
      for (ReplicaResponse sent : network.tap().response(process.host(), client.host(), response)) {
        network.carry(
            process, client, weather.replyLoss, () -> ifOpen(() -> listener.onResponse(sent)));
      }
      if (timeline.chance(weather.congestion)) {
        full = true;
        process.schedule(
            4 * network.latency(),
            () -> {
              full = false;
              conversation.onReady();
            });
      }
    }

    @Override
    public void hangUp(String why) {
      signalFrom(process.host(), () -> broken(why));
    }
  }
}
