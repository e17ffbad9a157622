package io.quorate.cassandra.internal;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.CoalescedTask;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Bounds the statements in flight, since the driver fails those for which its connections have no
 * room, and the session may serve others too. The rest wait in order, at most one for each
 * exchange.
 */
final class StatementLimiter {
  static final int MAX_STATEMENTS = 256;
  static final long MAX_BYTES = 8 << 20;

  private final EventLoop loop;
  private final StatementStore store;
  private final CoalescedTask startTask;
  private final Set<Runnable> waiting = new LinkedHashSet<>();
  private int statements;
  private long bytes;

  private boolean closed;

  StatementLimiter(EventLoop loop, StatementStore store) {
    this.loop = loop;
    this.store = store;
    this.startTask = new CoalescedTask(loop, this::startWaiting);
  }

  /**
   * Queues a statement. Both callbacks run on the loop, never within this call.
   *
   * @return takes it out of the queue; once it has started, that does nothing
   */
  Cancellable submit(String name, Step step, Runnable onStart, Consumer<Outcome<Cell>> then) {
    Runnable start = () -> start(name, step, onStart, then);
    waiting.add(start);
    startSoon();
    return () -> waiting.remove(start);
  }

  void close() {
    closed = true;
    waiting.clear();
  }

  private void startSoon() {
    if (!waiting.isEmpty()) {
      startTask.request();
    }
  }

  private void startWaiting() {
    while (!closed && !waiting.isEmpty() && statements < MAX_STATEMENTS && bytes < MAX_BYTES) {
      Runnable start = waiting.iterator().next();
      waiting.remove(start);
      start.run();
    }
  }

  private void start(String name, Step step, Runnable onStart, Consumer<Outcome<Cell>> then) {
    int size = step instanceof Step.Write write ? write.cell().value().length : 0;
    statements++;
    bytes += size;
    onStart.run();
    store.perform(name, step, outcome -> loop.execute(() -> end(size, outcome, then)));
  }

  private void end(int size, Outcome<Cell> outcome, Consumer<Outcome<Cell>> then) {
    statements--;
    bytes -= size;
    startSoon();
    then.accept(outcome);
  }
}
