package io.quorate.client;

import io.quorate.primitives.Register;
import java.util.concurrent.CompletableFuture;

/**
 * A replicated register. Writers never hold each other up: a write takes two round trips, and a
 * read one or two. {@link Quorate} describes how calls end.
 */
public interface AtomicRegister<T> extends Register<T> {
  /** The twin of {@link #read}. */
  CompletableFuture<T> readAsync();

  /** The twin of {@link #write}. */
  CompletableFuture<Void> writeAsync(T value);
}
