package io.quorate.client.internal.register;

import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.primitives.Register;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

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

  /** Unlike {@code readAsync}, this needs no worker. */
  @Override
  public Supplier<T> startRead() {
    CallExecutor caller = register.caller().get();
    CallRequest<Cell> read = register.context().read(register.kind(), register.name());
    CompletableFuture<Outcome<Cell>> ended = new CompletableFuture<>();
    caller.calls().start(read, caller.timeoutNanos(), Runnable::run, ended::complete);
    return () -> {
      Cell cell =
          ended.isDone() && ended.join() instanceof Outcome.Success<Cell> done
              ? done.result()
              : caller.sync(
                  new CallRequest<Cell>(
                      read.name(),
                      0,
                      call -> {
                        var unused = ended.thenAccept(call::end);
                      }));
      return cell.isEmpty() ? register.initial() : register.codec().decode(cell.value().clone());
    };
  }
}
