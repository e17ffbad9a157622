package io.quorate.client.internal;

import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.call.PendingCalls;
import io.quorate.client.internal.classic.ClassicObjectCache;
import io.quorate.client.internal.lock.LeaseManager;
import io.quorate.client.internal.queue.QueueManager;
import io.quorate.client.internal.register.AbdRegisters;
import org.jspecify.annotations.Nullable;

/**
 * The per-client state of locks, queues and classic objects, which all views of a client share.
 * Each is made on first use, so that a short-lived client loads only the classes that it needs. Any
 * thread may ask for one.
 */
final class SharedManagers {
  private final ClientContext context;
  private final PendingCalls calls;
  private final AbdRegisters registers;

  // These are guarded by this object.
  private @Nullable ClassicObjectCache classicObjects;
  private @Nullable LeaseManager leases;
  private @Nullable QueueManager queues;

  SharedManagers(ClientContext context, PendingCalls calls, AbdRegisters registers) {
    this.context = context;
    this.calls = calls;
    this.registers = registers;
  }

  synchronized ClassicObjectCache classicObjects() {
    if (classicObjects == null) {
      classicObjects = new ClassicObjectCache(context.loop(), registers);
    }
    return classicObjects;
  }

  synchronized LeaseManager leases() {
    if (leases == null) {
      leases =
          new LeaseManager(
              context.loop(),
              context.participant(),
              context.watches(),
              context.cleanups(),
              calls::timeoutCause);
    }
    return leases;
  }

  synchronized QueueManager queues() {
    if (queues == null) {
      queues =
          new QueueManager(
              context.loop(), context.participant(), context.watches(), context.cleanups());
    }
    return queues;
  }

  /**
   * Starts to give back what the client holds. Runs on the loop after all calls have ended, so a
   * manager that is made later never gets a call.
   */
  synchronized void close() {
    if (leases != null) {
      leases.close();
    }
    if (queues != null) {
      queues.close();
    }
  }
}
