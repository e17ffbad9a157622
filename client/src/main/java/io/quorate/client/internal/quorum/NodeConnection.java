package io.quorate.client.internal.quorum;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.wire.Address;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.primitives.internal.Backoff;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a stream open to one address, reconnecting with back-off, and knows which node answers
 * there.
 */
final class NodeConnection implements Transport.Listener {
  private static final long FIRST_RETRY_NANOS = MILLISECONDS.toNanos(20);
  private static final long MAX_RETRY_NANOS = MILLISECONDS.toNanos(500);

  /**
   * A stream that owes an answer for this long counts as broken, even if TCP has noticed nothing.
   */
  private static final long SILENCE_NANOS = SECONDS.toNanos(5);

  /** The events of a connection. */
  interface Events {
    /** The node at the other end has appeared, changed or gone. */
    void onChange(NodeConnection connection);

    default void onReplies(ReplicaResponse response) {}

    default void onReady() {}

    /** See {@link Transport.Listener#onResolved}. */
    default void onResolved(NodeConnection connection, String ip, List<String> others) {}
  }

  private final EventLoop loop;
  private final Transport transport;
  private final Address address;
  private final Events events;
  private final DeadlineTimer watchdog;
  private Transport.@Nullable Link link;
  private @Nullable NodeInfo node;
  private String problem = "no answer yet";
  private Cancellable retry = Cancellable.NOTHING;

  /** How many streams have ended since the node last answered a request. */
  private int failures;

  private long pushedEpoch;
  private boolean failed;
  private boolean refused;
  private boolean expecting;
  private long expectingSince;

  NodeConnection(EventLoop loop, Transport transport, Address address, Events events) {
    this.loop = loop;
    this.transport = transport;
    this.address = address;
    this.events = events;
    this.watchdog = new DeadlineTimer(loop, this::checkSilence);
  }

  void connect() {
    link = transport.open(address, this);
    expectAnswer();
  }

  Address address() {
    return address;
  }

  /** How the node last described itself on the present stream. */
  @Nullable NodeInfo node() {
    return node;
  }

  /** Why {@link #node} is null. */
  String problem() {
    return problem;
  }

  /** Whether a stream to it has ever ended. */
  boolean hasFailed() {
    return failed;
  }

  /** Whether the node has lately turned down our credentials. */
  boolean hasRefused() {
    return refused;
  }

  boolean isReady() {
    return link != null && link.isReady();
  }

  /** Sends the node a configuration, at most once for each epoch and stream. */
  void pushConfiguration(Configuration configuration) {
    if (pushedEpoch < configuration.getEpoch()) {
      pushedEpoch = configuration.getEpoch();
      send(ReplicaRequest.newBuilder().setConfiguration(configuration).build());
    }
  }

  void send(ReplicaRequest request) {
    requireNonNull(link).send(request);
  }

  @Override
  public void onResponse(ReplicaResponse response) {
    expecting = false;
    refused = false;
    if (!response.hasNode()) {
      failures = 0;
      events.onReplies(response);
    } else if (!Objects.equals(response.getNode(), node)) {
      node = response.getNode();
      events.onChange(this);
    }
  }

  @Override
  public void onReady() {
    events.onReady();
  }

  @Override
  public void onResolved(String ip, List<String> others) {
    events.onResolved(this, ip, others);
  }

  @Override
  public void onBroken(String why) {
    end(why, false);
  }

  @Override
  public void onRefused(String why) {
    end(why, true);
  }

  private void end(String why, boolean refusal) {
    close();
    failed = true;
    refused = refusal;
    problem = why;
    long window = Backoff.window(FIRST_RETRY_NANOS, failures++, MAX_RETRY_NANOS);
    retry = loop.schedule(Backoff.halfJitter(loop.random(), window), this::connect);
    events.onChange(this);
  }

  void close() {
    if (link != null) {
      link.close();
    }
    link = null;
    node = null;
    pushedEpoch = 0;
    expecting = false;
    retry.cancel();
    watchdog.cancel();
  }

  /** Starts the time after which silence counts as a broken stream. */
  void expectAnswer() {
    if (!expecting) {
      expecting = true;
      expectingSince = loop.nanoTime();
      watchdog.fireNoLaterThan(expectingSince + SILENCE_NANOS);
    }
  }

  private void checkSilence() {
    if (!expecting) {
      return;
    }
    if (loop.nanoTime() - expectingSince >= SILENCE_NANOS) {
      onBroken("no answer");
    } else {
      watchdog.fireNoLaterThan(expectingSince + SILENCE_NANOS);
    }
  }
}
