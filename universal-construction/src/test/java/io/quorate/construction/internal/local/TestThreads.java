package io.quorate.construction.internal.local;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadFactory;

/** Runs a test's tasks on new threads, and passes on their failures. */
final class TestThreads {
  private TestThreads() {}

  /** Runs the task on so many new threads at once, and returns them when all have ended. */
  static List<Thread> runAll(ThreadFactory factory, int count, Runnable task) {
    List<Thread> threads = new ArrayList<>();
    List<FutureTask<Boolean>> outcomes = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      outcomes.add(new FutureTask<>(task, true));
      threads.add(factory.newThread(outcomes.get(i)));
    }
    threads.forEach(Thread::start);
    try {
      for (int i = 0; i < count; i++) {
        threads.get(i).join();
        outcomes.get(i).get();
      }
    } catch (InterruptedException | ExecutionException e) {
      throw new AssertionError(e);
    }
    return threads;
  }

  static void onAnotherThread(Runnable task) {
    runAll(Thread::new, 1, task);
  }

  /** By reflection, because the tests compile for Java 17. */
  static ThreadFactory virtual() throws ReflectiveOperationException {
    Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
    return (ThreadFactory)
        Class.forName("java.lang.Thread$Builder").getMethod("factory").invoke(builder);
  }
}
