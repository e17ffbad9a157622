package io.quorate.client.internal.transaction;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.quorum.StatePage;
import io.quorate.client.internal.transaction.TransactionBuffer.Write;
import io.quorate.client.internal.wire.ScannedState;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.maintenance.TransactionFinisher;
import io.quorate.construction.internal.object.CommitRecord;
import io.quorate.construction.internal.object.Intent;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TransactionPin;
import io.quorate.construction.internal.type.transaction.TransactionCommand;
import io.quorate.construction.internal.type.transaction.TransactionCommand.CommitAlone;
import io.quorate.construction.internal.type.transaction.TransactionCommand.Decide;
import io.quorate.construction.internal.type.transaction.TransactionCommand.Prepare;
import io.quorate.construction.internal.type.transaction.TransactionCommand.Settle;
import io.quorate.construction.internal.type.transaction.TransactionCommand.Validate;
import io.quorate.construction.internal.type.value.ValueCommands;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Commits one attempt of a transaction, by calls on one name each. It runs on the loop.
 *
 * <ol>
 *   <li>It prepares the primary. A secondary's intent without one on the primary counts as aborted,
 *       so nothing else may be prepared before that has returned.
 *   <li>It prepares the other written names.
 *   <li>It validates what was only read. The written names cannot change any more, so the instant
 *       between this step and the one before is the transaction's linearization point.
 *   <li>It decides, on the primary, and answers.
 *   <li>It applies the other intents in the background.
 * </ol>
 *
 * <p>Its call ends with the version of the commit, with 0 if nothing was written, or with {@link
 * TransactionCommand#CONFLICT}. Only the decision can make its outcome unknown.
 */
final class TransactionCommit {
  private final ClientContext context;
  private final ReadSet reads;
  private final NavigableMap<String, Write> writes;
  private final TransactionPin claim;
  private final PendingCall<Long> outer;

  /**
   * Stands for the steps before the decision, so that any failure of theirs is cleaned up after.
   */
  private final PendingCall<Boolean> preparing;

  /** An attempt that gives up never uses its id again, since its prepares may still land. */
  private final long id;

  private final List<String> prepared = new ArrayList<>();
  private long leastVersion;

  TransactionCommit(
      ClientContext context,
      ReadSet reads,
      NavigableMap<String, Write> writes,
      TransactionPin claim,
      PendingCall<Long> call) {
    this.context = context;
    this.reads = reads;
    this.writes = writes;
    this.claim = claim;
    this.outer = call;
    this.id = context.loop().random().nextLong();
    this.preparing = new PendingCall<>(call.deadline(), this::onPreparationEnded);
  }

  void start() {
    if (writes.size() == 1 && reads.prefixes().isEmpty() && onlyRead(Set.of()).isEmpty()) {
      decide(new CommitAlone(prepareOf(writes.firstKey())), List.of());
      return;
    }
    outer.onCancel(() -> preparing.abort("its transaction has ended"));
    if (writes.isEmpty()) {
      validate();
    } else {
      prepare(List.of(writes.firstKey()), () -> prepare(secondaries(), this::validate));
    }
  }

  private void prepare(List<String> names, Runnable then) {
    ParallelSteps steps = new ParallelSteps(context, preparing, all -> goOnIf(all, then));
    for (String name : names) {
      prepared.add(name);
      steps.add(
          name,
          prepareOf(name),
          version -> {
            leastVersion = Math.max(leastVersion, version + 1);
            return version != TransactionCommand.CONFLICT;
          });
    }
    steps.await();
  }

  private Prepare prepareOf(String name) {
    Write write = requireNonNull(writes.get(name));
    ObjectState read = reads.get(name);
    long expected =
        read == null
            ? (reads.covers(name) ? 0 : ValueCommands.ANY_VERSION)
            : (read.isAbsent() ? 0 : read.version());
    ObjectState after = read == null ? write.state() : write.state().fencedAt(read.fence());
    return new Prepare(
        expected, write.requiredType(), new Intent(id, writes.firstKey(), claim, after));
  }

  private void validate() {
    validatePrefixes(reads.prefixes().keySet().iterator(), new HashSet<>());
  }

  /** A second scan validates all the names that it finds, which are added to the set. */
  private void validatePrefixes(Iterator<String> left, Set<String> validated) {
    if (!left.hasNext()) {
      validateNames(onlyRead(validated));
      return;
    }
    String prefix = left.next();
    new PrefixScan(context, prefix, false, new Validate(id, claim), preparing)
        .start(
            "",
            page -> isUnchanged(prefix, page, validated),
            unchanged -> goOnIf(unchanged, () -> validatePrefixes(left, validated)));
  }

  private boolean isUnchanged(String prefix, StatePage page, Set<String> validated) {
    for (ScannedState object : page.objects()) {
      String name = object.name();
      if (PrefixScan.matters(name)
          && !writes.containsKey(name)
          && !reads.isUnchanged(name, requireNonNull(object.state()))) {
        return false;
      }
      validated.add(name);
    }
    return requireNonNull(reads.prefixes().get(prefix)).stream()
        .noneMatch(page::mayHaveForgottenSince);
  }

  private void validateNames(List<String> names) {
    ParallelSteps steps = new ParallelSteps(context, preparing, preparing::succeed);
    names.forEach(
        name -> steps.add(name, new Validate(id, claim), now -> reads.isUnchanged(name, now)));
    steps.await();
  }

  private void goOnIf(boolean succeeded, Runnable then) {
    if (succeeded) {
      then.run();
    } else {
      preparing.succeed(false);
    }
  }

  private void onPreparationEnded(Outcome<Boolean> outcome) {
    if (!outcome.fold(valid -> valid, failure -> false)) {
      // The steps that are still open are aborted first, so that none of them follows the removal.
      context.cleanups().begin();
      context.loop().execute(this::removeIntents);
      outcome.match(
          invalid -> outer.succeed(TransactionCommand.CONFLICT),
          failure -> outer.end(failure.cast()));
    } else if (writes.isEmpty()) {
      outer.succeed(0L);
    } else {
      decide(new Decide(id, leastVersion, secondaries()), secondaries());
    }
  }

  /**
   * If the decision's outcome is unknown, only the primary may tell what becomes of the intents.
   */
  private void decide(TransactionCommand<Long> command, List<String> secondaries) {
    String primary = writes.firstKey();
    PendingCall<Long> decision =
        new PendingCall<>(
            outer.deadline(),
            outcome -> {
              context.cleanups().begin();
              outcome.match(
                  version -> {
                    if (version == TransactionCommand.CONFLICT) {
                      removeIntents();
                    } else {
                      finish(new CommitRecord(id, version, secondaries));
                    }
                    outer.succeed(version);
                  },
                  failure -> {
                    abortUnlessCommitted();
                    if (failure.isPermanent()) {
                      ParallelSteps.fail(outer, primary, failure);
                    } else {
                      outer.end(failure);
                    }
                  });
            });
    outer.delegateTo(decision);
    context.participant().submit(primary, command, decision);
  }

  // Each of the following ends the clean-up that its caller has begun. If one fails, nodes take
  // over.

  private void finish(CommitRecord record) {
    if (record.secondaries().isEmpty()) {
      context.cleanups().end();
    } else {
      new TransactionFinisher(context.backgroundCalls())
          .finish(writes.firstKey(), record, gone -> context.cleanups().end());
    }
  }

  /** Only this attempt could have decided, so the intents can go in any order. */
  private void removeIntents() {
    Settle remove = new Settle(id, prepared.isEmpty() ? "" : prepared.get(0), 0);
    context.backgroundCalls().runAll(prepared, remove, all -> context.cleanups().end());
  }

  private void abortUnlessCommitted() {
    if (prepared.isEmpty()) {
      context.cleanups().end();
      return;
    }
    Consumer<Long> onFate =
        version -> {
          if (version == 0) {
            removeIntents();
          } else {
            finish(new CommitRecord(id, version, secondaries()));
          }
        };
    String primary = writes.firstKey();
    context
        .backgroundCalls()
        .run(
            primary,
            new Settle(id, primary, 0),
            outcome -> outcome.match(onFate, failure -> context.cleanups().end()));
  }

  private List<String> secondaries() {
    return List.copyOf(writes.tailMap(writes.firstKey(), false).keySet());
  }

  private List<String> onlyRead(Set<String> validated) {
    return reads.states().keySet().stream()
        .filter(name -> !writes.containsKey(name) && !validated.contains(name))
        .toList();
  }
}
