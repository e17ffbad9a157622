package io.quorate.construction.internal.local;

/** Runs a hook before each step on a cell. */
record InstrumentedRegister<T>(MaxRegister<T> cell, Runnable beforeRead, Runnable beforeWrite)
    implements MaxRegister<T> {
  static <S> LocalCells<S> instrument(
      LocalCells<S> cells, Runnable beforeRead, Runnable beforeWrite) {
    return new LocalCells<>(
        new InstrumentedRegister<>(cells.race(), beforeRead, beforeWrite),
        new InstrumentedRegister<>(cells.proposal(), beforeRead, beforeWrite));
  }

  @Override
  public T read() {
    beforeRead.run();
    return cell.read();
  }

  @Override
  public void write(T value) {
    beforeWrite.run();
    cell.write(value);
  }
}
