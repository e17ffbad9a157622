package io.quorate.server.internal.replica;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What a node is at this moment: its place in the cluster, which membership sets, and its replica,
 * which storage supplies while the disk works. The node's other parts read it and observe it, and
 * so need not know each other. It belongs to the loop, and observers register before it serves.
 */
public final class NodeStatus {
  private final EventLoop loop;
  private final List<Runnable> changeObservers = new ArrayList<>();
  private final List<BiConsumer<CellKey, Cell>> cellObservers = new ArrayList<>();
  private NodeInfo node;
  private @Nullable Replica replica;
  private String outOfServiceReason = "the node is starting";

  public NodeStatus(EventLoop loop, NodeInfo node) {
    this.loop = loop;
    this.node = node;
  }

  public NodeInfo node() {
    return node;
  }

  public long epoch() {
    return node.getConfiguration().getEpoch();
  }

  /** Null while the disk is out of service. */
  public @Nullable Replica replica() {
    return replica;
  }

  /** Why the node has no replica, or null if it has one. */
  public @Nullable String diskFailure() {
    return replica == null ? outOfServiceReason : null;
  }

  /** Adds an observer that runs within each change of {@link #node} or {@link #replica}. */
  public void onChange(Runnable observer) {
    changeObservers.add(observer);
  }

  /** Adds an observer that is given each cell once it is on disk. A purged cell comes as empty. */
  public void onStored(BiConsumer<CellKey, Cell> observer) {
    cellObservers.add(observer);
  }

  public void publishStored(CellKey key, Cell cell) {
    for (BiConsumer<CellKey, Cell> observer : cellObservers) {
      observer.accept(key, cell);
    }
  }

  /** Sets the node's standing and configuration, which the caller has already made durable. */
  public void announce(NodeInfo changed) {
    node = changed;
    publishChange();
  }

  /** Puts a newly opened replica into service. */
  public void resume(Replica opened) {
    Invariant.check(replica == null, "a node has one replica at a time");
    replica = opened;
    publishChange();
  }

  /** Takes the replica out of service. All sessions end within this call. */
  public void suspend(String why) {
    replica = null;
    outOfServiceReason = why;
    publishChange();
  }

  private void publishChange() {
    loop.checkInLoop();
    changeObservers.forEach(Runnable::run);
  }
}
