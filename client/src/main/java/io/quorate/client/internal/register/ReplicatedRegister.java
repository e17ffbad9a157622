package io.quorate.client.internal.register;

import io.quorate.client.AtomicRegister;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.primitives.Codec;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** A handle on a replicated register. */
public record ReplicatedRegister<T>(
    Supplier<CallExecutor> executor,
    AbdRegisters registers,
    CellKind kind,
    String name,
    T initial,
    Codec<T> codec)
    implements AtomicRegister<T> {
  @Override
  public T read() {
    return decode(executor.get().sync(registers.readRequest(kind, name)));
  }

  @Override
  public CompletableFuture<T> readAsync() {
    return executor.get().async(registers.readRequest(kind, name)).thenApply(this::decode);
  }

  @Override
  public void write(T value) {
    executor.get().sync(writeRequest(value));
  }

  @Override
  public CompletableFuture<Void> writeAsync(T value) {
    return executor.get().async(writeRequest(value)).thenAccept(written -> {});
  }

  // Both directions copy, because the slowest replica may not have been sent the array yet.

  private CallRequest<Cell> writeRequest(T value) {
    byte[] bytes = codec.encode(value);
    // An algorithm may need room for a header beside a user's value.
    int limit = kind == CellKind.MEMORY ? Limits.MAX_CELL_BYTES : Limits.MAX_VALUE_BYTES;
    Limits.checkSize("value", bytes.length, limit);
    return registers.writeRequest(kind, name, bytes.clone());
  }

  T decode(Cell cell) {
    return cell.isEmpty() ? initial : codec.decode(cell.value().clone());
  }
}
