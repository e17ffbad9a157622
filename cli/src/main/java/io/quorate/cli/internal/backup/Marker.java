package io.quorate.cli.internal.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.client.internal.quorum.Text;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.types.State;
import java.util.Optional;

/**
 * The cluster's own record of a restore: written before the first entry, and finished after the
 * last. It is what tells a restore that was interrupted from a cluster that is in use.
 *
 * @param checksum that of the backup
 */
record Marker(String checksum, boolean finished) {
  private static final String NAME = Limits.RESERVED + "/restore";
  private static final String BEGUN = "restore-begun";
  private static final String FINISHED = "restore-finished";

  static Optional<Marker> read(Remote remote) {
    return remote.invoke(NAME, Operation.reading(Marker::of));
  }

  static void requireNoneUnfinished(Remote remote) {
    read(remote)
        .filter(marker -> !marker.finished())
        .ifPresent(
            marker -> {
              throw marker.unfinished();
            });
  }

  /** Of two backups that are restored at once, only one gets past this. */
  static void begin(Remote remote, String checksum) {
    Marker begun = new Marker(checksum, false);
    Operation<Marker> unlessThere =
        (state, version) ->
            of(state)
                .map(found -> Transition.to(state, found))
                .orElseGet(() -> Transition.to(begun.toState(version), begun));
    remote.invoke(NAME, unlessThere).requireBegunWith(checksum);
  }

  static void finish(Remote remote, String checksum) {
    Marker finished = new Marker(checksum, true);
    remote.invoke(NAME, (state, version) -> Transition.to(finished.toState(version), true));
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
            + Text.escape(checksum));
  }

  private static Optional<Marker> of(State state) {
    return state.isAbsent()
        ? Optional.empty()
        : Optional.of(new Marker(new String(state.bytes(), UTF_8), state.type().equals(FINISHED)));
  }

  private State toState(long version) {
    return new State(finished ? FINISHED : BEGUN, checksum.getBytes(UTF_8), version);
  }
}
