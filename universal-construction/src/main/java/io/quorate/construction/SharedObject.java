package io.quorate.construction;

import io.quorate.construction.internal.classic.ClassicObject;
import io.quorate.construction.internal.local.LocalObject;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A value of a sequential type that any number of threads or processes share. Calls are
 * linearizable: each takes effect once, at one instant between its start and its end.
 *
 * @param <S> the type of the state, which should be immutable
 */
public interface SharedObject<S> {
  /**
   * Returns an object for the threads of this JVM. Any thread may call it without registering, and
   * no call ever ends with an unknown outcome. It takes no lock and is obstruction-free: a thread
   * that stops in the middle of a call blocks nobody. Threads that collide back off at random.
   */
  static <S> SharedObject<S> local(S initial) {
    return new LocalObject<>(initial);
  }

  /**
   * Returns a new object in this JVM that runs the classic construction, which agrees on each
   * update by reads and writes alone. It is the readable reference, not the fast one.
   *
   * <p>Any thread may call it. It is obstruction-free: a paused thread blocks nobody. Its memory,
   * and the cost of a call, grow with the most calls that it has had under way at once.
   */
  static <S> SharedObject<S> classic(S initial) {
    return ClassicObject.local(initial);
  }

  /**
   * Applies an operation to the current state, and returns its result.
   *
   * <p>The operation may run several times, on different states, and only one run counts. So it
   * must have no side effects. It need not be deterministic. If the run that counts throws, the
   * state stays as it was and this call throws the same exception.
   */
  <R extends @Nullable Object> R invoke(Function<? super S, Transition<S, R>> operation);

  /** Returns the current state. */
  S read();

  /** Like {@link #invoke}. An object in this JVM finishes the call before it returns the future. */
  default <R extends @Nullable Object> CompletableFuture<R> invokeAsync(
      Function<? super S, Transition<S, R>> operation) {
    return CompletableFuture.supplyAsync(() -> invoke(operation), Runnable::run);
  }

  /** Like {@link #read}. An object in this JVM finishes the call before it returns the future. */
  default CompletableFuture<S> readAsync() {
    return CompletableFuture.supplyAsync(this::read, Runnable::run);
  }
}
