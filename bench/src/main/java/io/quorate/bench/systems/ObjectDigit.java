package io.quorate.bench.systems;

import io.quorate.bench.driver.Driver;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import java.util.concurrent.CompletableFuture;

/** Compare-and-set as an operation of a shared object, as in the paper. */
record ObjectDigit(SharedObject<Long> object) implements Driver.Digit {
  @Override
  public CompletableFuture<Boolean> compareAndSet(int expected, int next) {
    return object.invokeAsync(
        now -> now == expected ? Transition.to((long) next, true) : Transition.to(now, false));
  }

  @Override
  public CompletableFuture<Integer> read() {
    return object.readAsync().thenApply(Long::intValue);
  }
}
