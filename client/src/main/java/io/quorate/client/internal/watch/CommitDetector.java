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
 * Detects from hints alone that one name's proposal is committed, which saves a read. In a hint, a
 * member attests what it would answer to a read. So a majority that attests one stamp shows that
 * the proposal is committed.
 */
final class CommitDetector {
  private static final int TIMEOUT_ROUND_TRIPS = 2;

  private final EventLoop loop;
  private final ReplicaSetClient replicas;
  private final Consumer<Cell> onCommitted;
  private final Runnable onGiveUp;
  private final DeadlineTimer timer;

  /** The latest stamp that each voter has attested. */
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

  /** Whether more attestations are expected to complete a majority sooner than a read would end. */
  boolean areAwaited() {
    return awaited;
  }

  /** Forgets the attestations, because a voter index may now stand for another member. */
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
