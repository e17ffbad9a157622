package io.quorate.client.internal.register;

import io.quorate.client.AtomicRegister;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.primitives.Codec;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** A handle on a replicated register. */
public record ReplicatedRegister<T>(
    Supplier<CallExecutor> caller,
    ClientContext context,
    CellKind kind,
    String name,
    T initial,
    Codec<T> codec)
    implements AtomicRegister<T> {
  @Override
  public T read() {
    return decode(caller.get().sync(context.read(kind, name)));
  }

  @Override
  public CompletableFuture<T> readAsync() {
    return caller.get().async(context.read(kind, name)).thenApply(this::decode);
  }

  @Override
  public void write(T value) {
    caller.get().sync(writing(value));
  }

  @Override
  public CompletableFuture<Void> writeAsync(T value) {
    return caller.get().async(writing(value)).thenAccept(written -> {});
  }

  // Both directions copy, because the slowest replica may not have been sent the array yet.

  private CallRequest<Cell> writing(T value) {
    byte[] bytes = codec.encode(value);
    // An algorithm may need room for a header beside a user's value.
    int limit = kind == CellKind.MEMORY ? Limits.MAX_CELL_BYTES : Limits.MAX_VALUE_BYTES;
    Limits.checkSize("value", bytes.length, limit);
    return context.write(kind, name, bytes.clone());
  }

  private T decode(Cell cell) {
    return cell.isEmpty() ? initial : codec.decode(cell.value().clone());
  }
}
