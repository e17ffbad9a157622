package io.quorate.primitives.consensus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.consensus.Splitter.Direction;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One process's handle on a table in which each process stores a value, and collects everyone's.
 * Nobody lists the processes. For each of them a collect returns the last value stored before the
 * collect began, or one stored while it ran. It is not a snapshot.
 *
 * <p>Wait-free. With k processes, joining and collecting take O(k) steps, and a store takes one.
 * Source: Attiya, Fouren and Gafni, <i>An Adaptive Collect Algorithm with Applications</i>. The
 * paper has no {@link #leave}.
 *
 * @param <T> the type of the values
 */
public final class AdaptiveCollect<T> {
  /* A process walks down a binary tree of splitters, marks each edge before it takes it, and owns
   * the node where it stops. No splitter sends all its visitors one way, so a marked node has an
   * owner, or two marked edges, or a process that is still on its way: O(k) nodes in all. */

  private static final int LONGEST_PATH = 48;

  private final Memory memory;
  private final Codec<Optional<T>> codec;
  private final long identity;

  /** The nodes that this process knows to be marked, from the root on. No mark is ever removed. */
  private final List<Node> marked = new ArrayList<>();

  private @Nullable Node own;

  /** Opens the table in {@code memory} for one process. No other may have the same identity. */
  public AdaptiveCollect(Memory memory, Codec<T> codec, long identity) {
    this.memory = memory;
    this.codec = RegisterCodecs.optional(codec);
    this.identity = identity;
  }

  /** Takes a place in the table, unless this process has one. A store does so too. */
  public void join() {
    place();
  }

  /** Replaces this process's value. */
  public void store(T value) {
    requireNonNull(value, "cannot store null");
    place().value.write(Optional.of(value));
  }

  /** Returns the values in the table. */
  public List<T> collect() {
    List<T> values = new ArrayList<>();
    root();
    // The order of the reads does not matter, so all nodes that are known are read together.
    for (int read = 0; read < marked.size(); ) {
      List<PendingRead<T>> reads = new ArrayList<>();
      while (read < marked.size()) {
        reads.add(marked.get(read++).startRead());
      }
      reads.forEach(pending -> pending.finish().ifPresent(values::add));
    }
    return values;
  }

  /** Offers this process's place to a newcomer. Its value stays until the newcomer stores one. */
  public void leave() {
    Node left = own;
    own = null;
    if (left != null) {
      left.splitter.release();
    }
  }

  private Node place() {
    Node node = root();
    while (own == null) {
      Direction direction = node.splitter.split(identity);
      if (direction == Direction.STOP) {
        own = node;
      } else {
        Edge edge = direction == Direction.RIGHT ? node.right : node.down;
        edge.mark.write(true);
        node = edge.follow();
      }
    }
    return own;
  }

  private Node root() {
    if (marked.isEmpty()) {
      marked.add(new Node("n"));
    }
    return marked.get(0);
  }

  /** The three reads of one node, under way. */
  private interface PendingRead<T> {
    /** Follows the node's marked edges, and returns its value. */
    Optional<T> finish();
  }

  private final class Node {
    final Splitter splitter;
    final Register<Optional<T>> value;
    final Edge right;
    final Edge down;

    Node(String path) {
      // The tree can be k deep, and names are bounded, so a long path is replaced by its digest.
      String name =
          path.length() <= LONGEST_PATH
              ? path
              : UUID.nameUUIDFromBytes(path.getBytes(UTF_8)).toString();
      Memory scope = memory.scope(name);
      splitter = new Splitter(scope);
      value = scope.register("value", Optional.empty(), codec);
      right = new Edge(scope.register("right", false, RegisterCodecs.BOOLEAN), name + "R");
      down = new Edge(scope.register("down", false, RegisterCodecs.BOOLEAN), name + "D");
    }

    PendingRead<T> startRead() {
      Supplier<Optional<T>> stored = value.startRead();
      Supplier<Boolean> rightMarked = right.mark.startRead();
      Supplier<Boolean> downMarked = down.mark.startRead();
      return () -> {
        if (rightMarked.get()) {
          right.follow();
        }
        if (downMarked.get()) {
          down.follow();
        }
        return stored.get();
      };
    }
  }

  private final class Edge {
    final Register<Boolean> mark;
    private final String path;
    private @Nullable Node target;

    Edge(Register<Boolean> mark, String path) {
      this.mark = mark;
      this.path = path;
    }

    /** Returns the node behind this edge, which must be marked. */
    Node follow() {
      if (target == null) {
        target = new Node(path);
        marked.add(target);
      }
      return target;
    }
  }
}
