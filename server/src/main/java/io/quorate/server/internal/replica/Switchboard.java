package io.quorate.server.internal.replica;

import static java.util.Objects.requireNonNull;

import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Connects a node's streams to its replica, while it has one and is a member. */
public final class Switchboard {
  private final Executor loop;
  private final Set<Conversation> conversations = new LinkedHashSet<>();
  private NodeInfo node;
  private Backlog backlog;
  private @Nullable Replica replica;
  private String whyNot = "the node is starting";
  private Runnable observer = () -> {};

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
    this.observer = observer;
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
    node = changed;
    conversations.forEach(Conversation::describeNode);
    observer.run();
  }

  public void resume(Replica opened) {
    replica = opened;
    observer.run();
  }

  /** Ends all streams, and with them every reply that was still waiting for the disk. */
  public void suspend(String why) {
    replica = null;
    backlog = new Backlog(loop);
    whyNot = why;
    List.copyOf(conversations).forEach(conversation -> conversation.hangUp(why));
    observer.run();
  }

  boolean serves(long cluster, long epoch) {
    return node.getStanding() == NodeInfo.Standing.STANDING_SERVING
        && node.getConfiguration().getCluster() == cluster
        && node.getConfiguration().getEpoch() == epoch;
  }

  /** Only open conversations have work, and none is open without a replica. */
  void withReplica(Consumer<Replica> work) {
    work.accept(requireNonNull(replica));
  }

  void forget(Conversation conversation) {
    conversations.remove(conversation);
  }
}
