package io.quorate.construction.internal.help;

import java.util.List;

/**
 * What a caller asks of a helper about one object. A request is sent to one helper, once. A caller
 * has one request open for each object, unless it has given earlier ones up.
 */
public sealed interface HelpRequest {
  /** The most commands in a request. */
  int MAX_COMMANDS = 1024;

  /** A request takes no further command once those before it have this size. */
  int TARGET_BYTES = 512 << 10;

  /**
   * Each command may decode the whole state, on the loop that also serves the helper's replica. So
   * it stops after as many commands as would decode this much.
   */
  int MAX_WORK_BYTES = 8 << 20;

  String name();

  /**
   * Asks for the present state.
   *
   * @param clock the caller's wall clock, by which the object may have expired
   */
  record Read(String name, long clock) implements HelpRequest {}

  /**
   * Asks for the state once it is this caller's turn. The helper then holds other changes back
   * until the caller sends an {@link Apply} that names the turn. The state need not be committed.
   *
   * @param nanos how long the others may be held back
   */
  record Turn(String name, long clock, CallId id, long nanos) implements HelpRequest {}

  /**
   * Asks for commands to be applied, in order. The helper may stop after any of them.
   *
   * @param id names the first command. The others have the numbers that follow.
   * @param lastRound only a proposal of at most this round may apply them. So once a proposal of a
   *     higher round is committed, its receipts tell for good whether they were applied.
   * @param leastVersion each change gets at least this version. So a receipt cannot have been
   *     trimmed while the horizon is under it.
   * @param turn the number of the turn that this request ends, or 0
   * @param commands each as {@code CommandCodec} encodes it
   * @param needsBytes whether the answer has to hold the state's bytes even if all commands succeed
   */
  record Apply(
      String name,
      long clock,
      CallId id,
      long lastRound,
      long leastVersion,
      long turn,
      List<byte[]> commands,
      boolean needsBytes)
      implements HelpRequest {}

  /**
   * Asks for a commit in a round above the given one, and for the proposal that it was built on. In
   * those receipts the caller looks for an attempt whose outcome it does not know. Unlike the
   * others, this request may be repeated.
   */
  record Resolve(String name, long afterRound) implements HelpRequest {}
}
