package io.quorate.primitives.mutex;

import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterCodecs;
import java.util.List;

/**
 * Peterson's mutual exclusion for two processes, numbered 0 and 1. It is not reentrant.
 *
 * <p>Blocking, and starvation-free while nobody crashes: a waiting process is overtaken at most
 * once. It takes three registers, and without contention four steps to lock and two to unlock.
 * Threads may share an instance. Source: Lozes, <i>Programmes non-bloquants et logique de
 * séparation</i>.
 */
public final class PetersonLock {
  private final Memory memory;
  private final List<Register<Boolean>> interested;
  private final Register<Integer> polite;

  /** Opens the lock that lives in {@code memory}. */
  public PetersonLock(Memory memory) {
    this.memory = memory;
    interested =
        List.of(
            memory.register("interested/0", false, RegisterCodecs.BOOLEAN),
            memory.register("interested/1", false, RegisterCodecs.BOOLEAN));
    polite = memory.register("polite", 0, RegisterCodecs.INT);
  }

  /** Waits until process {@code me} holds the lock. */
  public void lock(int me) {
    if (flagOf(me).read()) {
      throw new IllegalStateException("process " + me + " already holds or awaits the lock");
    }
    // The registers must be atomic. With release and acquire, the read of the other's flag can pass
    // these writes, and then both processes enter.
    flagOf(me).write(true);
    polite.write(me);
    memory.await(() -> !flagOf(1 - me).read() || polite.read() != me);
  }

  /** Gives up the lock that process {@code me} holds. */
  public void unlock(int me) {
    Interrupts.deferDuring(() -> leave(me));
  }

  private void leave(int me) {
    if (!flagOf(me).read()) {
      throw new IllegalStateException("process " + me + " does not hold the lock");
    }
    flagOf(me).write(false);
  }

  private Register<Boolean> flagOf(int process) {
    if (process != 0 && process != 1) {
      throw new IllegalArgumentException(
          "Peterson's lock is for processes 0 and 1, not " + process);
    }
    return interested.get(process);
  }
}
