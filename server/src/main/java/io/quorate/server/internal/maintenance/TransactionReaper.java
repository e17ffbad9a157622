package io.quorate.server.internal.maintenance;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.maintenance.TransactionFinisher;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.CommitRecord;
import io.quorate.construction.internal.object.Intent;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.TransactionMarks;
import io.quorate.construction.internal.object.TransactionPin;
import io.quorate.construction.internal.pipelined.ProposalCodec;
import io.quorate.construction.internal.type.transaction.TransactionCommand;
import io.quorate.construction.internal.type.transaction.TransactionCommand.RemovePin;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.Replica;
import java.util.Iterator;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.function.Predicate;

/**
 * Removes what dead clients' transactions have left: it finishes those that committed, and aborts
 * the others. It acts on a mark only once that has been on the node's disk for a while.
 */
final class TransactionReaper {
  /** Watchers have to hear of a dead client's committed writes within a second. */
  private static final long DELAY_MICROS = 250_000;

  private static final long MICROS_PER_RANK = 100_000;

  /** The node's own copy may be outdated, and then keeps its marks until it is repaired. */
  private static final long RECHECK_MICROS = 2_000_000;

  private final BackgroundCalls calls;
  private final MaintenanceDelays delays;
  private final BoundedDelayQueue records;
  private final BoundedDelayQueue claims;

  TransactionReaper(BackgroundCalls calls, MaintenanceDelays delays, LongConsumer onDropped) {
    this.calls = calls;
    this.delays = delays;
    this.records = new BoundedDelayQueue(calls.loop(), this::finishRecords, onDropped);
    this.claims = new BoundedDelayQueue(calls.loop(), this::removeClaim, onDropped);
  }

  void stop() {
    records.clear();
    claims.clear();
  }

  /** Hears of the marks that a name has on this node's disk now. */
  void onStored(String name, TransactionMarks marks) {
    if (marks.records().isEmpty()) {
      records.remove(name);
    } else if (!records.contains(name)) { // Writes keep records, and must not put this off.
      records.put(name, delayFor(name));
    }
    Intent intent = marks.intent();
    TransactionPin claim = intent != null ? intent.claim() : marks.pin();
    if (claim == null) {
      claims.remove(name);
    } else {
      claims.put(name, delayFor(name) + MILLISECONDS.toMicros(claim.waitMillis()));
    }
  }

  /** A record on this disk may never be committed, so the records to finish come from a read. */
  private void finishRecords(String name, Runnable then) {
    calls.run(
        name,
        TransactionCommand.PEEK,
        outcome -> {
          List<CommitRecord> found =
              outcome.fold(state -> state.marks().records(), failure -> List.of());
          finishInTurn(
              name,
              found.iterator(),
              () -> recheck(records, name, m -> !m.records().isEmpty(), then));
        });
  }

  private void finishInTurn(String primary, Iterator<CommitRecord> left, Runnable then) {
    if (left.hasNext()) {
      new TransactionFinisher(calls)
          .finish(primary, left.next(), gone -> finishInTurn(primary, left, then));
    } else {
      then.run();
    }
  }

  /** Any read resolves an intent. */
  private void removeClaim(String name, Runnable then) {
    TransactionMarks marks = ownMarksOf(name);
    TransactionPin pin = marks.pin();
    Operation<?> step =
        marks.intent() == null && pin != null ? new RemovePin(pin.age()) : Command.READ_STATE;
    calls.run(
        name,
        step,
        outcome -> recheck(claims, name, m -> m.intent() != null || m.pin() != null, then));
  }

  private void recheck(
      BoundedDelayQueue queue, String name, Predicate<TransactionMarks> hasWork, Runnable then) {
    if (!queue.contains(name) && hasWork.test(ownMarksOf(name))) {
      queue.put(name, RECHECK_MICROS);
    }
    then.run();
  }

  private long delayFor(String name) {
    return DELAY_MICROS + delays.rankFor(name) * MICROS_PER_RANK;
  }

  private TransactionMarks ownMarksOf(String name) {
    Replica replica = delays.status().replica();
    Cell cell = replica == null ? Cell.EMPTY : replica.peek(new CellKey(CellKind.PROPOSAL, name));
    return ProposalCodec.marksOf(cell);
  }
}
