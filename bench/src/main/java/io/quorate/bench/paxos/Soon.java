package io.quorate.bench.paxos;

import java.util.concurrent.Executor;

/** Runs a task once at the end of the loop's turn, so that all events of the turn share it. */
final class Soon {
  private final Executor loop;
  private final Runnable task;
  private boolean queued;

  Soon(Executor loop, Runnable task) {
    this.loop = loop;
    this.task = task;
  }

  void request() {
    if (!queued) {
      queued = true;
      loop.execute(this::run);
    }
  }

  private void run() {
    queued = false;
    task.run();
  }
}
