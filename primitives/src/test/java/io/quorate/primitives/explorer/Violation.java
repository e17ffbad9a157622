package io.quorate.primitives.explorer;

/** A run that broke a property. The message describes it step by step. */
public final class Violation extends AssertionError {
  /** The kind of property. */
  public enum Kind {
    /** A check failed, or a process threw. */
    SAFETY,
    /** The live processes can all go on taking steps for ever, and none finishes. */
    STUCK,
    /** A process that ran alone from here did not finish. */
    SOLO
  }

  private final Kind kind;
  private final Schedule schedule;

  Violation(Kind kind, String reason, Schedule schedule, String trace, Throwable cause) {
    super("%s: %s%nreplay(\"%s\")%n%s".formatted(kind, reason, schedule, trace), cause);
    this.kind = kind;
    this.schedule = schedule;
  }

  public Kind kind() {
    return kind;
  }

  public Schedule schedule() {
    return schedule;
  }
}
