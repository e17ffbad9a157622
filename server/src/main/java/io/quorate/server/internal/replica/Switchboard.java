package io.quorate.server.internal.replica;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.internal.quorum.Electorate;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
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
public final class Switchboard {
  /** Makes a linearizable read with the node's own rights. It passes on nothing if that fails. */
  public interface Reader {
    void read(CellKind kind, String name, Consumer<Optional<Cell>> then);
  }

  /** About what an heir on the same network needs to answer a bequest. */
  private static final long HEIR_NANOS = MILLISECONDS.toNanos(1);

  private final Executor loop;
  private final FeedIndex feeds = new FeedIndex();
  private final List<Runnable> observers = new ArrayList<>();
  private final Set<Conversation> conversations = new LinkedHashSet<>();
  private NodeInfo node;
  private Backlog backlog;
  private @Nullable Replica replica;
  private String whyNot = "the node is starting";
  private Reader reader = (kind, name, then) -> then.accept(Optional.empty());
  private Supplier<ReplicaProto.Lag> lag = ReplicaProto.Lag::getDefaultInstance;
  private Consumer<Configuration> onTold = configuration -> {};
  private BiConsumer<CellKey, Cell> onStored = (key, cell) -> {};

  private @Nullable Loop clock;
  private LongSupplier wallClock = () -> 0;

  public Switchboard(Executor loop, NodeInfo node) {
    this.loop = loop;
    this.node = node;
    this.backlog = new Backlog(loop);
  }

  public Conversation open(Conversation.Outlet outlet) {
    Conversation conversation = new Conversation(loop, this, backlog, outlet);
    if (replica == null) {
      conversation.hangUp(whyNot);
    } else {
      conversations.add(conversation);
      conversation.describeNode();
    }
    return conversation;
  }

  /** Names who to tell when {@link #node} or {@link #trouble} may have changed. */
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
  public void onTold(Consumer<Configuration> observer) {
    onTold = observer;
  }

  /** Lets a sync wait for an heir, which takes a timer. */
  public void handOnBequests(Loop clock) {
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
  public @Nullable String trouble() {
    return replica == null ? whyNot : null;
  }

  /** Tells every client what the node has become. */
  public void announce(NodeInfo changed) {
    if (changed.getConfiguration().getEpoch() != epoch()) {
      conversations.forEach(Conversation::dropAll);
    }
    node = changed;
    conversations.forEach(Conversation::describeNode);
    observers.forEach(Runnable::run);
  }

  public void resume(Replica opened) {
    replica = opened;
    opened.onStored(this::stored);
    opened.handOnWith(this::handOn);
    observers.forEach(Runnable::run);
  }

  /** Ends all streams, and with them every reply that was still waiting for the disk. */
  public void suspend(String why) {
    replica = null;
    backlog = new Backlog(loop);
    whyNot = why;
    List.copyOf(conversations).forEach(conversation -> conversation.hangUp(why));
    observers.forEach(Runnable::run);
  }

  boolean serves(long cluster, long epoch) {
    return Electorate.votes(node)
        && node.getConfiguration().getCluster() == cluster
        && node.getConfiguration().getEpoch() == epoch;
  }

  void told(Configuration configuration) {
    loop.execute(() -> onTold.accept(configuration));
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

  FeedIndex feeds() {
    return feeds;
  }

  Reader reader() {
    return reader;
  }

  void forget(Conversation conversation) {
    conversations.remove(conversation);
  }

  private @Nullable Cancellable handOn(String name, Cell proposal, Runnable sync) {
    return clock != null && feeds.handOn(name, proposal) ? clock.schedule(HEIR_NANOS, sync) : null;
  }

  private void stored(CellKey key, Cell cell) {
    if (key.kind() == CellKind.PROPOSAL) {
      feeds.onStored(key.name(), cell);
    }
    onStored.accept(key, cell);
  }
}
