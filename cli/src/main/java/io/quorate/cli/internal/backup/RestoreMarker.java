package io.quorate.cli.internal.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.client.internal.admin.ClusterSnapshot;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import java.util.Optional;

/**
 * The cluster's own record of a restore: written before the first entry, and finished after the
 * last. It is what tells a restore that was interrupted from a cluster that is in use.
 *
 * @param checksum that of the backup
 */
record RestoreMarker(String checksum, boolean finished) {
  private static final String NAME = ObjectNames.RESTORE;
  private static final String BEGUN = "restore-begun";
  private static final String FINISHED = "restore-finished";

  static Optional<RestoreMarker> read(RetryingAdminClient admin) {
    return admin.invoke(NAME, Command.READ_STATE.map(RestoreMarker::of));
  }

  static void requireNoneUnfinished(ClusterSnapshot snapshot) {
    ObjectState state = snapshot.stateOf(snapshot.proposalOf(NAME));
    RestoreMarker marker = state == null ? null : of(state).orElse(null);
    if (marker != null && !marker.finished) {
      throw marker.unfinished();
    }
  }

  /** Of two backups that are restored at once, only one gets past this. */
  static void begin(RetryingAdminClient admin, String checksum) {
    admin.invoke(NAME, new Write(new RestoreMarker(checksum, false))).requireBegunWith(checksum);
  }

  static void finish(RetryingAdminClient admin, String checksum) {
    admin.invoke(NAME, new Write(new RestoreMarker(checksum, true)));
  }

  /**
   * Stores a marker, and answers the one that the cluster has afterwards. Only a finished marker
   * replaces another.
   */
  private record Write(RestoreMarker marker) implements Command<RestoreMarker> {
    @Override
    public Transition<ObjectState, RestoreMarker> apply(ObjectState state, long version) {
      return !marker.finished && !state.isAbsent()
          ? Transition.to(state, of(state).orElseThrow())
          : Transition.to(marker.toState(version), marker);
    }
  }

  void requireBegunWith(String wanted) {
    if (finished) {
      String which = checksum.equals(wanted) ? "this" : "another";
      throw new IllegalArgumentException(
          "the cluster is not empty: " + which + " backup has been restored into it, in full");
    }
    if (!checksum.equals(wanted)) {
      throw unfinished();
    }
  }

  private IllegalArgumentException unfinished() {
    return new IllegalArgumentException(
        "a restore into this cluster has not finished: run it again, with the backup whose checksum"
            + " is "
            + Strings.escape(checksum));
  }

  private static Optional<RestoreMarker> of(ObjectState state) {
    return state.isAbsent()
        ? Optional.empty()
        : Optional.of(
            new RestoreMarker(new String(state.bytes(), UTF_8), state.type().equals(FINISHED)));
  }

  private ObjectState toState(long version) {
    return new ObjectState(finished ? FINISHED : BEGUN, checksum.getBytes(UTF_8), version);
  }
}
