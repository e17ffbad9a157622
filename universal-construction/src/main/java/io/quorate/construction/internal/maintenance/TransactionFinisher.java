package io.quorate.construction.internal.maintenance;

import io.quorate.construction.internal.object.CommitRecord;
import io.quorate.construction.internal.type.transaction.TransactionCommand.RemoveRecord;
import io.quorate.construction.internal.type.transaction.TransactionCommand.Settle;
import java.util.function.Consumer;

/**
 * Finishes a transaction that has committed: applies its other intents, and only then removes its
 * record. A secondary whose primary has no record counts as aborted, so the other order would lose
 * writes. Anybody may do this, any number of times.
 */
public record TransactionFinisher(BackgroundCalls calls) {
  /** The callback learns whether the record is gone. */
  public void finish(String primary, CommitRecord record, Consumer<Boolean> then) {
    calls.runAll(
        record.secondaries(),
        new Settle(record.id(), primary, record.version()),
        settled -> {
          if (settled) {
            calls.run(
                primary,
                new RemoveRecord(record.id()),
                removed -> then.accept(removed.isSuccess()));
          } else {
            then.accept(false);
          }
        });
  }
}
