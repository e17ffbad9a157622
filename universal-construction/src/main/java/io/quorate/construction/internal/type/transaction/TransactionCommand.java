package io.quorate.construction.internal.type.transaction;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.BlockedByTransaction;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.CommitRecord;
import io.quorate.construction.internal.object.Intent;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.RemoteCommand;
import io.quorate.construction.internal.object.TransactionMarks;
import io.quorate.construction.internal.object.TransactionPin;
import io.quorate.construction.internal.type.value.ValueCommands;
import java.util.List;

/**
 * The steps of a transaction on one name. Those that only change marks leave no receipt, so each of
 * them is safe to run twice in a row.
 */
public sealed interface TransactionCommand<R> extends RemoteCommand<R> {
  /** The answer of a step that has found a conflict, and changed nothing. */
  long CONFLICT = -1;

  /** Reads an object with its marks, and is never blocked by them. */
  Command<ObjectState> PEEK = new Peek();

  @Override
  default boolean handlesMarks() {
    return true;
  }

  /** Others wait for the marks that it is about to remove. */
  @Override
  default boolean yieldsToRivals() {
    return false;
  }

  @Override
  default boolean needsBytes() {
    return false;
  }

  @Override
  default R recover(Applied applied) {
    throw new UnsupportedOperationException("a step that moves no version has no receipt");
  }

  /**
   * Attaches an intent if the name is as the transaction has seen it, and answers its version.
   *
   * @param expectedVersion 0 for absent, or {@link ValueCommands#ANY_VERSION} if it was not read
   * @param requiredType unless it is empty, the only type that the name may have
   */
  record Prepare(long expectedVersion, String requiredType, Intent intent)
      implements TransactionCommand<Long> {
    /** A name takes no new intent while its records weigh more, which keeps its cell bounded. */
    private static final int MAX_RECORDS_WEIGHT = 64 << 10;

    @Override
    public Transition<ObjectState, Long> apply(ObjectState state, long version) {
      TransactionMarks marks = state.marks();
      if (marks.hasIntent(intent.id())) {
        return Transition.to(state, state.version());
      }
      TransactionPin pin = marks.pin();
      if (!isAsExpected(state)
          || (pin != null && pin.isOlderThan(intent.claim()))
          || yieldsToIntent(marks, intent.claim())
          || marks.weight() > MAX_RECORDS_WEIGHT) {
        return Transition.to(state, CONFLICT);
      }
      if (!requiredType.isEmpty()) {
        state.existsAs(requiredType);
      }
      return Transition.to(
          state.withMarks(marks.withPin(null).withIntent(intent)), state.version());
    }

    /**
     * The intent keeps the name as it is until the decision, so any absence is as good as another,
     * unless it has seen a fencing token that the transaction has not.
     */
    private boolean isAsExpected(ObjectState state) {
      if (expectedVersion == 0) {
        return state.isAbsent() && state.fence() <= intent.after().fence();
      }
      return expectedVersion == ValueCommands.ANY_VERSION || expectedVersion == state.version();
    }
  }

  /**
   * Commits the transaction if its intent is still on the primary, and answers the version. This is
   * the one step whose receipt tells the outcome.
   *
   * @param leastVersion above the versions of all names that the transaction has prepared
   */
  record Decide(long id, long leastVersion, List<String> secondaries)
      implements TransactionCommand<Long> {
    @Override
    public Transition<ObjectState, Long> apply(ObjectState state, long version) {
      if (!state.marks().hasIntent(id)) {
        return Transition.to(state, CONFLICT);
      }
      ObjectState after = applyIntent(state, Math.max(version, leastVersion));
      if (!secondaries.isEmpty()) {
        CommitRecord record = new CommitRecord(id, after.version(), secondaries);
        after = after.withMarks(after.marks().withRecord(record));
      }
      return Transition.to(after, after.version());
    }

    @Override
    public Long recover(Applied applied) {
      return applied.version();
    }
  }

  /** Prepares and decides a transaction that is about this name alone. */
  record CommitAlone(Prepare prepare) implements TransactionCommand<Long> {
    @Override
    public Transition<ObjectState, Long> apply(ObjectState state, long version) {
      ObjectState prepared = prepare.apply(state, version).state();
      return new Decide(prepare.intent().id(), 0, List.of()).apply(prepared, version);
    }

    @Override
    public Long recover(Applied applied) {
      return applied.version();
    }
  }

  /**
   * Applies or removes a transaction's intent, if it is there. Removing the primary's intent aborts
   * the transaction, unless that has been decided. So this answers the version in the transaction's
   * commit record on this name, or 0 if there is none.
   *
   * @param primary keeps a record that was forged on one name from applying another's intents
   * @param committedVersion 0 to remove the intent
   */
  record Settle(long id, String primary, long committedVersion)
      implements TransactionCommand<Long> {
    @Override
    public Transition<ObjectState, Long> apply(ObjectState state, long version) {
      TransactionMarks marks = state.marks();
      Intent intent = marks.intent();
      if (intent == null || intent.id() != id || !intent.primary().equals(primary)) {
        return Transition.to(state, marks.versionOf(id));
      }
      return Transition.to(
          committedVersion == 0
              ? state.withMarks(marks.withIntent(null))
              : applyIntent(state, Math.max(committedVersion, state.version() + 1)),
          0L);
    }

    @Override
    public Long recover(Applied applied) {
      return 0L;
    }
  }

  /** Removes a commit record. That is allowed only once all its secondaries have been settled. */
  record RemoveRecord(long id) implements TransactionCommand<Boolean> {
    @Override
    public Transition<ObjectState, Boolean> apply(ObjectState state, long version) {
      return Transition.to(state.withMarks(state.marks().withoutRecord(id)), true);
    }
  }

  /** Pins the name unless an older transaction has, and answers the state with its marks. */
  record AddPin(TransactionPin pin) implements TransactionCommand<ObjectState> {
    @Override
    public Transition<ObjectState, ObjectState> apply(ObjectState state, long version) {
      TransactionPin present = state.marks().pin();
      ObjectState after =
          present != null && present.isOlderThan(pin)
              ? state
              : state.withMarks(state.marks().withPin(pin));
      return Transition.to(after, after);
    }

    @Override
    public boolean needsBytes() {
      return true;
    }
  }

  /** Removes the pin of the transaction with this age. */
  record RemovePin(long age) implements TransactionCommand<Boolean> {

    @Override
    public Transition<ObjectState, Boolean> apply(ObjectState state, long version) {
      TransactionPin present = state.marks().pin();
      boolean removes = present != null && present.age() == age;
      return Transition.to(removes ? state.withMarks(state.marks().withPin(null)) : state, true);
    }
  }

  /**
   * Reads a name again for a transaction that is about to commit. The answer has an intent only if
   * that is the transaction's own, or an older one's.
   */
  record Validate(long id, TransactionPin claim) implements Command.Query<ObjectState> {
    @Override
    public ObjectState query(ObjectState state) {
      if (!state.marks().hasIntent(id)) {
        yieldsToIntent(state.marks(), claim);
      }
      return state;
    }

    @Override
    public boolean handlesMarks() {
      return true;
    }
  }

  /** See {@link #PEEK}. */
  record Peek() implements Command.Query<ObjectState> {
    @Override
    public ObjectState query(ObjectState state) {
      return state;
    }

    @Override
    public boolean handlesMarks() {
      return true;
    }
  }

  /**
   * Whether there is an intent of an older transaction. Nobody waits while it holds intents, or two
   * could wait for each other. So the younger gives up, and the older aborts the younger.
   *
   * @throws BlockedByTransaction to have a younger transaction's intent resolved at once
   */
  private static boolean yieldsToIntent(TransactionMarks marks, TransactionPin claim) {
    Intent met = marks.intent();
    if (met != null && !met.claim().isOlderThan(claim)) {
      throw new BlockedByTransaction(marks, true);
    }
    return met != null;
  }

  private static ObjectState applyIntent(ObjectState state, long version) {
    ObjectState after = requireNonNull(state.marks().intent()).after();
    return after
        .withVersion(version)
        .fencedAt(state.fence())
        .withMarks(state.marks().withIntent(null));
  }
}
