package io.quorate.primitives.mutex;

/** Keeps an interrupt from failing a release. A replicated memory refuses an interrupted thread. */
final class Interrupts {
  private Interrupts() {}

  /** Runs the steps with the thread's flag cleared, and then sets it again if it was set. */
  static void deferDuring(Runnable steps) {
    boolean interrupted = Thread.interrupted();
    try {
      steps.run();
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
