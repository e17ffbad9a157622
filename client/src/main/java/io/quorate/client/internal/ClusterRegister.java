package io.quorate.client.internal;

import io.quorate.client.AtomicRegister;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.primitives.Codec;
import java.util.concurrent.CompletableFuture;

/** A handle on a replicated register. */
record ClusterRegister<T>(
    Caller caller, Protocols protocols, CellKind kind, String name, T initial, Codec<T> codec)
    implements AtomicRegister<T> {
  @Override
  public T read() {
    return decode(caller.sync(protocols.read(kind, name)));
  }

  @Override
  public CompletableFuture<T> readAsync() {
    return caller.async(protocols.read(kind, name)).thenApply(this::decode);
  }

  @Override
  public void write(T value) {
    caller.sync(writing(value));
  }

  @Override
  public CompletableFuture<Void> writeAsync(T value) {
    return caller.async(writing(value)).thenAccept(written -> {});
  }

  // Both directions copy, because the slowest replica may not have been sent the array yet.

  private Request<Cell> writing(T value) {
    return protocols.write(kind, name, Limits.checkValue("value", codec.encode(value)).clone());
  }

  private T decode(Cell cell) {
    return cell.isEmpty() ? initial : codec.decode(cell.value().clone());
  }
}
