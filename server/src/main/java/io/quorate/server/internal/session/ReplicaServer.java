package io.quorate.server.internal.session;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.internal.wire.VoterSet;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.watch.SubscriberIndex;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Connects a node's streams to its replica, while it has one and is a member. */
public final class ReplicaServer {
  /** Makes a linearizable read with the node's own rights. It passes on nothing if that fails. */
  public interface Reader {
    void read(CellKind kind, String name, Consumer<Optional<Cell>> then);
  }

  /** About what an heir on the same network needs to answer a bequest. */
  private static final long HANDOFF_WAIT_NANOS = MILLISECONDS.toNanos(1);

  private final Executor loop;
  private final SubscriberIndex subscribers = new SubscriberIndex();
  private final List<Runnable> observers = new ArrayList<>();
  private final Set<ReplicaSession> sessions = new LinkedHashSet<>();
  private NodeInfo node;
  private WriteBackpressure backpressure;
  private @Nullable Replica replica;
  private String outOfServiceReason = "the node is starting";
  private Reader reader = (kind, name, then) -> then.accept(Optional.empty());
  private Supplier<ReplicaProto.Lag> lag = ReplicaProto.Lag::getDefaultInstance;
  private Consumer<Configuration> onConfigurationPushed = configuration -> {};
  private BiConsumer<CellKey, Cell> onStored = (key, cell) -> {};

  private @Nullable EventLoop clock;
  private LongSupplier wallClock = () -> 0;

  public ReplicaServer(Executor loop, NodeInfo node) {
    this.loop = loop;
    this.node = node;
    this.backpressure = new WriteBackpressure(loop);
  }

  public ReplicaSession open(ReplicaSession.Stream stream) {
    ReplicaSession session = new ReplicaSession(loop, this, backpressure, stream);
    if (replica == null) {
      session.close(outOfServiceReason);
    } else {
      sessions.add(session);
      session.describeNode();
    }
    return session;
  }

  /** Names who to tell when {@link #node} or {@link #diskFailure} may have changed. */
  public void onChange(Runnable observer) {
    observers.add(observer);
  }

  /** Names who hears of each cell once it is on disk; of a forgotten one as empty. */
  public void onStored(BiConsumer<CellKey, Cell> observer) {
    onStored = observer;
  }

  public void reportLag(Supplier<ReplicaProto.Lag> lag) {
    this.lag = lag;
  }

  /** The node, with what changes too often to be announced. */
  public NodeInfo describe() {
    return node.toBuilder().setLag(lag.get()).build();
  }

  /** Names who hears of a configuration that another node shows us. */
  public void onConfigurationPushed(Consumer<Configuration> observer) {
    onConfigurationPushed = observer;
  }

  /** Lets a sync wait for an heir, which takes a timer. */
  public void enableHandoffs(EventLoop clock) {
    this.clock = clock;
  }

  /** Gives the node its clock, in microseconds since 1970. Until then it forgets nothing. */
  public void useWallClock(LongSupplier micros) {
    wallClock = micros;
  }

  public void readThrough(Reader reader) {
    this.reader = reader;
  }

  /** Null while the disk is out of service. No conversation is open then. */
  public @Nullable Replica replica() {
    return replica;
  }

  public NodeInfo node() {
    return node;
  }

  /** Why the node has no replica, or null if it has one. */
  public @Nullable String diskFailure() {
    return replica == null ? outOfServiceReason : null;
  }

  /** Tells every client what the node has become. */
  public void announce(NodeInfo changed) {
    if (changed.getConfiguration().getEpoch() != epoch()) {
      sessions.forEach(ReplicaSession::dropAll);
    }
    node = changed;
    sessions.forEach(ReplicaSession::describeNode);
    observers.forEach(Runnable::run);
  }

  public void resume(Replica opened) {
    replica = opened;
    opened.onStored(this::stored);
    opened.forwardHandoffsTo(this::forwardHandoff);
    observers.forEach(Runnable::run);
  }

  /** Ends all streams, and with them every reply that was still waiting for the disk. */
  public void suspend(String why) {
    replica = null;
    backpressure = new WriteBackpressure(loop);
    outOfServiceReason = why;
    List.copyOf(sessions).forEach(session -> session.close(why));
    observers.forEach(Runnable::run);
  }

  boolean serves(long cluster, long epoch) {
    return VoterSet.votes(node)
        && node.getConfiguration().getCluster() == cluster
        && node.getConfiguration().getEpoch() == epoch;
  }

  void configurationPushed(Configuration configuration) {
    loop.execute(() -> onConfigurationPushed.accept(configuration));
  }

  long epoch() {
    return node.getConfiguration().getEpoch();
  }

  ReplicaResponse.Builder newResponse() {
    return ReplicaResponse.newBuilder()
        .setCluster(node.getConfiguration().getCluster())
        .setEpoch(epoch())
        .setIncarnation(node.getIncarnation());
  }

  long wallMicros() {
    return wallClock.getAsLong();
  }

  SubscriberIndex subscribers() {
    return subscribers;
  }

  Reader reader() {
    return reader;
  }

  void remove(ReplicaSession session) {
    sessions.remove(session);
  }

  private @Nullable Cancellable forwardHandoff(String name, Cell proposal, Runnable sync) {
    return clock != null && subscribers.forwardHandoff(name, proposal)
        ? clock.schedule(HANDOFF_WAIT_NANOS, sync)
        : null;
  }

  private void stored(CellKey key, Cell cell) {
    if (key.kind() == CellKind.PROPOSAL) {
      subscribers.onStored(key.name(), cell);
    }
    onStored.accept(key, cell);
  }
}
