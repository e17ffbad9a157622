package io.quorate.client.internal.register;

import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.primitives.Register;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A register of a replicated memory. One thread can have many reads of these under way. */
record MemoryRegister<T>(ReplicatedRegister<T> register) implements Register<T> {
  @Override
  public T read() {
    return register.read();
  }

  @Override
  public void write(T value) {
    register.write(value);
  }

  /** Starts a read. Unlike {@code readAsync}, this needs no callback thread. */
  @Override
  public Supplier<T> startRead() {
    CallExecutor executor = register.executor().get();
    CallRequest<Cell> read = register.registers().readRequest(register.kind(), register.name());
    CompletableFuture<Outcome<Cell>> ended = new CompletableFuture<>();
    executor.calls().start(read, executor.timeoutNanos(), Runnable::run, ended::complete);
    return () -> {
      Cell cell =
          ended.isDone()
              ? ended.join().<@Nullable Cell>fold(found -> found, failure -> null)
              : null;
      if (cell == null) {
        // A second call waits for the first, so that failures and interrupts work as in any call.
        cell =
            executor.sync(
                new CallRequest<Cell>(
                    read.name(),
                    0,
                    call -> {
                      var unused = ended.thenAccept(call::end);
                    }));
      }
      return register.decode(cell);
    };
  }
}
