package io.quorate.client.internal.register;

import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import java.util.function.Supplier;

/**
 * A memory whose registers are replicated.
 *
 * @param prefix a user's name, NUL and a letter. Paths have no NUL, so no two memories overlap.
 * @param caller gives each step its time
 * @param waitNanos how long one wait for other processes may take
 */
public record ReplicatedMemory(
    Supplier<CallExecutor> caller, long waitNanos, ClientContext context, String prefix)
    implements Memory {
  private static final int MAX_PATH_BYTES = 200;

  /** About what one lap of an algorithm takes. */
  private static final int LAP_ROUND_TRIPS = 16;

  /** When the calling thread began its present run of back-offs. */
  private static final ThreadLocal<Long> WAITING_SINCE = new ThreadLocal<>();

  @Override
  public <T> Register<T> register(String name, T initial, Codec<T> codec) {
    if (name.isEmpty() || name.indexOf('\0') >= 0) {
      throw new IllegalArgumentException("a register's name is empty or contains NUL");
    }
    String cell = prefix + Limits.checkText("register's name", name, MAX_PATH_BYTES);
    return new MemoryRegister<>(
        new ReplicatedRegister<>(caller, context, CellKind.MEMORY, cell, initial, codec));
  }

  @Override
  public void backOff(int failures) {
    CallExecutor now = caller.get();
    long time = now.runtime().loop().nanoTime();
    if (failures == 0 || WAITING_SINCE.get() == null) {
      WAITING_SINCE.set(time);
    }
    now.withTimeout(Math.min(now.timeoutNanos(), WAITING_SINCE.get() + waitNanos - time))
        .sync(backoff().random(LAP_ROUND_TRIPS, failures));
  }

  public RoundTripBackoff backoff() {
    return new RoundTripBackoff(context, prefix.substring(0, prefix.lastIndexOf('\0')));
  }

  @Override
  public long newIdentity() {
    return caller.get().runtime().newParticipantId();
  }
}
