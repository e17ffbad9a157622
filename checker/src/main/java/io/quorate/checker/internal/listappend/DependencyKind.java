package io.quorate.checker.internal.listappend;

/** Why one transaction must come before another. */
public enum DependencyKind {
  /** The second appended to a list after the first. */
  WRITE_WRITE("ww"),
  /** The second read an append of the first. */
  WRITE_READ("wr"),
  /** The first read a list without an append of the second. */
  READ_WRITE("rw"),
  /** The first ended before the second began. */
  REAL_TIME("realtime");

  private final String label;

  DependencyKind(String label) {
    this.label = label;
  }

  /** Returns the name that reports use. */
  public String label() {
    return label;
  }
}
