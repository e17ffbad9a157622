package io.quorate.client.internal.queue;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.construction.internal.type.queue.QueueCommand;
import io.quorate.construction.internal.type.queue.QueueResult;
import io.quorate.construction.internal.type.queue.QueueState;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Sends one client's offers to one queue, in the order in which they were made.
 *
 * <p>A root that is full refuses offers until its segments have been sealed, and a later offer must
 * not overtake a refused one. So only one batch is under way at a time. Its offers are evaluated in
 * order. At the first refusal those that follow are withdrawn, and all of them lead the next batch.
 */
final class OfferBatcher {
  private final String name;
  private final QueueContext context;
  private final Runnable onIdle;

  /** The offers whose calls are open, oldest first. */
  private final Map<PendingCall<Boolean>, QueueCommand.Offer> offers = new LinkedHashMap<>();

  /** The steps of the present batch that have not ended. Invariant: empty when one starts. */
  private final Map<PendingCall<Boolean>, PendingCall<QueueResult<Boolean>>> steps =
      new LinkedHashMap<>();

  /** The root that refused an offer of the present batch, if one did. */
  private @Nullable QueueState fullRoot;

  /** The first batch starts after the tasks that are queued now, so that it has their offers. */
  OfferBatcher(String name, QueueContext context, Runnable onIdle) {
    this.name = name;
    this.context = context;
    this.onIdle = onIdle;
    context.loop().execute(this::startBatch);
  }

  void add(QueueCommand.Offer offer, PendingCall<Boolean> call) {
    offers.put(call, offer);
    call.onCancel(() -> offers.remove(call));
  }

  private void startBatch() {
    Invariant.check(steps.isEmpty(), "one batch of offers is under way at a time");
    List<PendingCall<Boolean>> batch =
        offers.keySet().stream().limit(QueueContext.MAX_BATCH).toList();
    if (batch.isEmpty()) {
      onIdle.run();
      return;
    }
    fullRoot = null;
    for (PendingCall<Boolean> call : batch) {
      QueueCommand.Offer offer = requireNonNull(offers.get(call));
      steps.put(
          call,
          context.step(
              name, offer, call, answer -> onAnswer(call, answer), () -> onStepEnded(call)));
    }
  }

  private void onAnswer(PendingCall<Boolean> call, QueueResult<Boolean> answer) {
    if (answer.result()) {
      call.succeed(true);
      return;
    }
    call.onCancel(() -> offers.remove(call));
    if (fullRoot == null) {
      fullRoot = answer.root();
      // A helper may get a batch in several requests, and the root may have room again by the last.
      List.copyOf(steps.values()).forEach(step -> step.succeed(answer));
    }
  }

  private void onStepEnded(PendingCall<Boolean> call) {
    if (call.hasEnded()) {
      offers.remove(call);
    }
    steps.remove(call);
    if (!steps.isEmpty()) {
      return;
    }
    if (fullRoot == null) {
      context.loop().execute(this::startBatch);
    } else {
      context
          .segmentMaintainer()
          .sealAndDelete(
              name, fullRoot, outcome -> outcome.match(done -> startBatch(), this::onSealFailed));
    }
  }

  private void onSealFailed(Outcome.Failure<?> failure) {
    if (failure.isPermanent()) {
      List<PendingCall<Boolean>> failed = List.copyOf(offers.keySet());
      offers.clear();
      failed.forEach(call -> call.end(failure.cast()));
    }
    context.calls().retryLater(this::startBatch);
  }
}
