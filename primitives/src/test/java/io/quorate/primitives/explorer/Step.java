package io.quorate.primitives.explorer;

import io.quorate.primitives.explorer.MemoryEncoding.Cell;
import java.util.function.IntUnaryOperator;

/** What a process does next, or why it does nothing. Values appear as their numbers. */
sealed interface Step {
  /** A step on one cell. */
  sealed interface Access extends Step {
    Cell cell();

    /** Returns what the process learns. */
    default int answer(int[] memory) {
      return MemoryEncoding.read(memory, cell());
    }

    /** Returns the memory after the step. */
    int[] apply(int[] memory);
  }

  record Read(Cell cell) implements Access {
    @Override
    public int[] apply(int[] memory) {
      return memory;
    }
  }

  record Write(Cell cell, int value) implements Access {
    @Override
    public int answer(int[] memory) {
      return 0;
    }

    @Override
    public int[] apply(int[] memory) {
      return MemoryEncoding.write(memory, cell, value);
    }
  }

  record Update(Cell cell, IntUnaryOperator function) implements Access {
    @Override
    public int[] apply(int[] memory) {
      return MemoryEncoding.write(memory, cell, function.applyAsInt(answer(memory)));
    }
  }

  record Choose(int bound) implements Step {}

  record Finished(Object result) implements Step {}

  record Threw(Throwable cause) implements Step {}

  record Crashed() implements Step {}
}
