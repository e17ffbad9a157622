package io.quorate.construction.internal.object;

import org.jspecify.annotations.Nullable;

/**
 * A command that can be sent to a helper node. {@code CommandCodec} has its bytes.
 *
 * <p>A helper sends no results. It answers the state on which it ran a request's commands, and the
 * caller runs them again on that state. If the answer is lost, the caller has only the request's
 * receipt, with room for one 64-bit <em>note</em>. It then asks {@link #recover} for the results.
 */
public interface RemoteCommand<R extends @Nullable Object> extends Command<R> {
  /**
   * All that is known of a command that has changed the object, once the helper's answer is lost.
   *
   * @param note see {@link #note}
   * @param version the version that it made, if each command of its request took one version
   * @param later a committed state that descends from the one that it made
   */
  record Applied(long note, long version, ObjectState later) {}

  @Override
  default @Nullable RemoteCommand<?> asRemoteCommand() {
    return this;
  }

  @Override
  R recover(Applied applied);

  /** What the receipt has to keep of the state on which this command is about to succeed. */
  default long note(ObjectState before) {
    return 0;
  }

  /** The note of the next command in the same request. A receipt keeps only the first. */
  default long nextNote(long note) {
    return note;
  }

  /**
   * Whether its result depends on the state's bytes even when it has changed the object. If not,
   * the helper then sends only the header.
   */
  default boolean needsBytes() {
    return true;
  }
}
