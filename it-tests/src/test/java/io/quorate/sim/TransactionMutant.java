package io.quorate.sim;

import java.util.List;

/**
 * A bug in the transaction protocol, as replacements in the production sources, with the method of
 * {@link TransactionRulesTest} that has to catch it.
 */
enum TransactionMutant {
  PRIMARY_IN_PARALLEL(
      "secondaryIsPreparedOnlyAfterThePrimary",
      new Replacement(
          "TransactionCommit",
          "prepare(List.of(writes.firstKey()), () -> prepare(secondaries(), this::validate));",
          "prepare(List.copyOf(writes.keySet()), this::validate);")),
  VALIDATE_BEFORE_INTENTS(
      "readsAreValidatedOnlyAfterThePrepares",
      new Replacement(
          "TransactionCommit",
          "prepare(List.of(writes.firstKey()), () -> prepare(secondaries(), this::validate));",
          "validate();"),
      new Replacement(
          "TransactionCommit",
          "new ParallelSteps(context, preparing, preparing::succeed);",
          """
          new ParallelSteps(context, preparing, valid -> {
            if (!valid || writes.isEmpty()) preparing.succeed(valid);
            else prepare(List.of(writes.firstKey()),
                () -> prepare(secondaries(), () -> preparing.succeed(true)));
          });""")),
  VALIDATE_IGNORES_INTENTS(
      "validationResolvesAnIntent",
      new Replacement(
          "TransactionCommand",
          "yieldsToIntent(state.marks(), claim);",
          "return state.withMarks(TransactionMarks.NONE);")),
  READ_PAST_PENDING(
      "readDoesNotPassAnUndecidedIntent",
      new Replacement(
          "ExpiryAndFencing",
          "if (bound && marks.intent() != null) {",
          "if (bound && marks.intent() != null && !operation.isReadOnly()) {")),
  NO_SECOND_COLLECT(
      "transactionThatOnlyReadsIsValidated",
      new Replacement("TransactionAttempts", "reads.states().size() <= 1", "true")),
  ABORT_WITHOUT_PRIMARY(
      "transactionIsAbortedOnItsPrimary",
      new Replacement(
          "BlockedCalls",
          "step(intent.primary(), new Settle(intent.id(), intent.primary(), 0), this::settle);",
          "step(key.name(), new Settle(intent.id(), intent.primary(), 0), done -> release());")),
  RECORD_CLEARED_EARLY(
      "recordStaysUntilTheSecondariesAreSettled",
      new Replacement(
          "TransactionFinisher",
          "calls.runAll(",
          "calls.run(primary, new RemoveRecord(record.id()), early -> {}); calls.runAll(")),
  WRITE_DROPS_RECORDS(
      "writeKeepsTheRecords",
      new Replacement("ExpiryAndFencing", "bound ? after.withMarks(marks) : after", "after")),
  FORGET_A_RECORD(
      "tombstoneWithARecordIsNotForgotten",
      new Replacement("StateHeader", "fence == 0 && !isMarked", "fence == 0"),
      new Replacement(
          "TombstonePurge",
          "header.isCollectableTombstone()",
          "header.isCollectableTombstone() && ProposalCodec.marksOf(proposal).intent() == null")),
  FORGET_AN_INTENT(
      "absentNameWithAnIntentIsNotForgotten",
      new Replacement("StateHeader", "fence == 0 && !isMarked", "fence == 0"),
      new Replacement(
          "TombstonePurge",
          "header.isCollectableTombstone()",
          "header.isCollectableTombstone() && ProposalCodec.marksOf(proposal).records().isEmpty()")),
  ABSENT_EQUALS_ABSENT(
      "nameThatCameAndWentHasChanged",
      new Replacement(
          "ReadSet",
          "seen.version() == now.version()",
          "seen.isAbsent() && now.isAbsent() || seen.version() == now.version()")),
  FLOOR_IGNORED(
      "nameThatCameAndWentAndWasForgottenHasChanged",
      new Replacement(
          "ReadSet",
          "seen.version() == now.version()",
          "(seen.isUnwritten() || seen.version() == now.version())")),
  /** A step's timeout ends the whole call here, so the attempt gives up on a conflict instead. */
  SAME_ID_AFTER_GIVING_UP(
      "attemptThatGaveUpLeavesItsIdBehind",
      new Replacement("TransactionCommit", "context.loop().random().nextLong()", "claim.age()"));

  final String scenario;

  @SuppressWarnings("ImmutableEnumChecker") // The list is unmodifiable.
  final List<Replacement> replacements;

  TransactionMutant(String scenario, Replacement... replacements) {
    this.scenario = scenario;
    this.replacements = List.of(replacements);
  }
}
