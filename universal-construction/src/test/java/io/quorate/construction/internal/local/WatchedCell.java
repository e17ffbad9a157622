package io.quorate.construction.internal.local;

/** Runs a hook before each step on a cell. */
record WatchedCell<T>(Cell<T> cell, Runnable beforeRead, Runnable beforeWrite) implements Cell<T> {
  static <S> Cells<S> watch(Cells<S> cells, Runnable beforeRead, Runnable beforeWrite) {
    return new Cells<>(
        new WatchedCell<>(cells.race(), beforeRead, beforeWrite),
        new WatchedCell<>(cells.proposal(), beforeRead, beforeWrite));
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
