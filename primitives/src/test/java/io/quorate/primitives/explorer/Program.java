package io.quorate.primitives.explorer;

/**
 * What each process runs. It is run many times over, so it builds all its objects itself, on {@code
 * self}, and touches nothing else that changes. It must not catch {@link Error}. Its result, and
 * whatever it writes, must be immutable and have {@code equals}.
 */
@FunctionalInterface
public interface Program<R> {
  R run(ExploredProcess self);
}
