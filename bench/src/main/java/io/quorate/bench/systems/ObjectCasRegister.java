package io.quorate.bench.systems;

import io.quorate.bench.driver.Driver;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import java.util.concurrent.CompletableFuture;

/** Compare-and-set as an operation of a shared object, as in the paper. */
record ObjectCasRegister(SharedObject<Long> object) implements Driver.CasRegister {
  @Override
  public CompletableFuture<Boolean> compareAndSet(int expected, int next) {
    return object.invokeAsync(
        current ->
            current == expected ? Transition.to((long) next, true) : Transition.to(current, false));
  }

  @Override
  public CompletableFuture<Integer> read() {
    return object.readAsync().thenApply(Long::intValue);
  }
}
