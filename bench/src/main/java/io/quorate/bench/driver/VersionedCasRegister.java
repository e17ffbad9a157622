package io.quorate.bench.driver;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.quorate.client.Versioned;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Compare-and-set by value, for a system that compares only versions. It reads the key, and writes
 * at that version if the value matches. With random digits, nine calls in ten end after the read.
 */
record VersionedCasRegister(Driver driver, String key) implements Driver.CasRegister {
  private static final int MAX_ATTEMPTS = 100;

  @Override
  public CompletableFuture<?> create() {
    return driver.create(key, new byte[] {0});
  }

  @Override
  public CompletableFuture<Boolean> compareAndSet(int expected, int next) {
    return attempt(expected, next, MAX_ATTEMPTS);
  }

  @Override
  public CompletableFuture<Integer> read() {
    return driver.get(key).thenApply(found -> (int) found.orElseThrow().value()[0]);
  }

  private CompletableFuture<Boolean> attempt(int expected, int next, int attemptsLeft) {
    if (attemptsLeft == 0) {
      return failedFuture(new IllegalStateException("lost " + MAX_ATTEMPTS + " races in a row"));
    }
    return driver
        .get(key)
        .thenApply(Optional::orElseThrow)
        .thenCompose(
            current ->
                current.value()[0] == expected
                    ? replace(current, next, attemptsLeft)
                    : completedFuture(false));
  }

  private CompletableFuture<Boolean> replace(Versioned current, int next, int attemptsLeft) {
    return driver
        .compareAndSet(key, current.version(), new byte[] {(byte) next})
        .thenCompose(
            outcome ->
                outcome.succeeded()
                    ? completedFuture(true)
                    : attempt(current.value()[0], next, attemptsLeft - 1));
  }
}
