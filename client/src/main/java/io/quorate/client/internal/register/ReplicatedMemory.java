package io.quorate.client.internal.register;

import io.quorate.client.internal.call.CallExecutor;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import java.util.function.Supplier;

/**
 * A memory whose registers are replicated.
 *
 * @param executor gives each step its timeout
 * @param waitNanos how long one wait for other processes may take
 * @param prefix the start of its registers' names, from {@link ObjectNames}
 */
public record ReplicatedMemory(
    Supplier<CallExecutor> executor,
    long waitNanos,
    EventLoop loop,
    AbdRegisters registers,
    String prefix)
    implements Memory {
  private static final int MAX_PATH_BYTES = 200;

  /** About what one lap of an algorithm takes. */
  private static final int LAP_ROUND_TRIPS = 16;

  /** When the calling thread began its present run of back-offs. */
  private static final ThreadLocal<Long> WAITING_SINCE = new ThreadLocal<>();

  @Override
  public <T> Register<T> register(String name, T initial, Codec<T> codec) {
    ObjectNames.checkRegisterName(name);
    String cell = prefix + Limits.checkText("register's name", name, MAX_PATH_BYTES);
    return new MemoryRegister<>(
        new ReplicatedRegister<>(executor, registers, CellKind.MEMORY, cell, initial, codec));
  }

  @Override
  public void backOff(int failures) {
    CallExecutor now = executor.get();
    long time = loop.nanoTime();
    if (failures == 0 || WAITING_SINCE.get() == null) {
      WAITING_SINCE.set(time);
    }
    now.withTimeout(Math.min(now.timeoutNanos(), WAITING_SINCE.get() + waitNanos - time))
        .sync(backoff().random(LAP_ROUND_TRIPS, failures));
  }

  public RoundTripBackoff backoff() {
    return new RoundTripBackoff(loop, registers.quorum(), ObjectNames.ownerOf(prefix));
  }

  @Override
  public long newIdentity() {
    return executor.get().runtime().newParticipantId();
  }
}
