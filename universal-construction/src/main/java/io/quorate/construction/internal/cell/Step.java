package io.quorate.construction.internal.cell;

/** All that a replica can do to a cell. */
public sealed interface Step {
  CellKind kind();

  /** Adds the cell to the reply. */
  record Read(CellKind kind) implements Step {}

  /** Keeps whichever has the higher stamp: the stored cell or this one. */
  record Write(CellKind kind, Cell cell) implements Step {}
}
