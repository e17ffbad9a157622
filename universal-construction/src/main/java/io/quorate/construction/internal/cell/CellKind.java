package io.quorate.construction.internal.cell;

/** The cells that one name can have. */
public enum CellKind {
  /** The highest ticket that entered an object's race. */
  RACE,
  /** An object's state, stamped with a ticket and a lap. */
  PROPOSAL,
  /** A user's atomic register. */
  REGISTER,
  /** An atomic register of an algorithm that runs on the cluster. */
  MEMORY
}
