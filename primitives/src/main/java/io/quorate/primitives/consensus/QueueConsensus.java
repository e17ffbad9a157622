package io.quorate.primitives.consensus;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import java.util.List;

/**
 * Consensus for two processes from a queue: the one that dequeues the red ball wins. A queue can do
 * this for two and no more, so its consensus number is 2.
 *
 * <p>Wait-free if the queue is, in at most four steps. Source: Herlihy, <i>Wait-Free
 * Synchronization</i>.
 *
 * @param <T> the type of the values
 */
public final class QueueConsensus<T> extends TwoProcessConsensus<T> {
  /** What the queue holds. */
  public enum Ball {
    RED,
    GREEN
  }

  /** The queue's contents before either process proposes, from head to tail. */
  public static final List<Ball> INITIAL = List.of(Ball.RED, Ball.GREEN);

  private final AtomicQueue<Ball> queue;

  /** Opens the consensus for process 0 or 1, on a queue that started as {@link #INITIAL}. */
  public QueueConsensus(Memory memory, Codec<T> codec, AtomicQueue<Ball> queue, int process) {
    super(memory, codec, process);
    this.queue = queue;
  }

  @Override
  boolean comesFirst(int process) {
    Ball ball =
        queue.dequeue().orElseThrow(() -> new IllegalStateException("the queue has no ball left"));
    return ball == Ball.RED;
  }
}
