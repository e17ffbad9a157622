package io.quorate.client.internal.watch;

import io.quorate.client.internal.quorum.HintSubscription;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.internal.ReplicaProto;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The members that vouch for one name's proposal in their hints. Each says what it would answer to
 * a read, so a majority for one stamp shows it committed, and spares the read.
 */
final class CommitDetector {
  private static final int TIMEOUT_ROUND_TRIPS = 2;

  private final EventLoop loop;
  private final ReplicaSetClient replicas;
  private final Consumer<Cell> onCommitted;
  private final Runnable onGiveUp;
  private final DeadlineTimer timer;

  /** The latest stamp from each seat. */
  private final Map<Integer, Stamp> attested = new HashMap<>();

  private Stamp committed = Stamp.ZERO;
  private boolean awaited;

  CommitDetector(
      EventLoop loop, ReplicaSetClient replicas, Consumer<Cell> onCommitted, Runnable onGiveUp) {
    this.loop = loop;
    this.replicas = replicas;
    this.onCommitted = onCommitted;
    this.onGiveUp = onGiveUp;
    this.timer = new DeadlineTimer(loop, this::giveUp);
  }

  void onHints(int voter, ReplicaProto.Hints hints, HintSubscription subscription) {
    for (ReplicaProto.Hint hint : hints.getHintsList()) {
      Cell proposal = hint.hasVouched() ? WireCodec.decode(hint.getVouched()) : Cell.EMPTY;
      if (!proposal.stamp().isAbove(committed)) {
        continue;
      }
      attested.put(voter, proposal.stamp());
      awaited = !subscription.isMajority(votersFor(proposal.stamp()));
      if (awaited) {
        timer.fireNoLaterThan(loop.nanoTime() + TIMEOUT_ROUND_TRIPS * replicas.roundTripNanos());
      } else {
        timer.cancel();
        committed = proposal.stamp();
        onCommitted.accept(proposal);
      }
    }
  }

  /** Whether a majority is likely to be complete before a read would be. */
  boolean areAwaited() {
    return awaited;
  }

  /** The seats may have changed hands. */
  void clear() {
    attested.clear();
  }

  void close() {
    timer.cancel();
  }

  private int votersFor(Stamp stamp) {
    int voters = 0;
    for (Map.Entry<Integer, Stamp> attestation : attested.entrySet()) {
      voters |= attestation.getValue().equals(stamp) ? 1 << attestation.getKey() : 0;
    }
    return voters;
  }

  private void giveUp() {
    awaited = false;
    onGiveUp.run();
  }
}
