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
  private final Set<Entry> waiting = new LinkedHashSet<>();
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
    Entry entry = new Entry(name, step, onStart, then);
    waiting.add(entry);
    startSoon();
    return () -> waiting.remove(entry);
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
      waiting.iterator().next().start();
    }
  }

  private final class Entry {
    private final String name;
    private final Step step;
    private final Runnable onStart;
    private final Consumer<Outcome<Cell>> then;

    Entry(String name, Step step, Runnable onStart, Consumer<Outcome<Cell>> then) {
      this.name = name;
      this.step = step;
      this.onStart = onStart;
      this.then = then;
    }

    void start() {
      waiting.remove(this);
      statements++;
      bytes += size();
      onStart.run();
      store.perform(name, step, outcome -> loop.execute(() -> end(outcome)));
    }

    private void end(Outcome<Cell> outcome) {
      statements--;
      bytes -= size();
      startSoon();
      then.accept(outcome);
    }

    private int size() {
      return step instanceof Step.Write write ? write.cell().value().length : 0;
    }
  }
}
