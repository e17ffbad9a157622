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
 * not overtake a refused one. So only one batch is under way at a time. A batch is evaluated in one
 * piece and in order, so the root refuses only its last offers, and those lead the next batch.
 */
final class OfferBatcher {
  private final String name;
  private final QueueContext context;
  private final Runnable onIdle;

  /** The offers whose calls are open, oldest first. */
  private final Map<PendingCall<Boolean>, QueueCommand.Offer> offers = new LinkedHashMap<>();

  /** The steps of the present batch that have not ended. Invariant: it is 0 when one starts. */
  private int stepsUnderWay;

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
    Invariant.check(stepsUnderWay == 0, "one batch of offers is under way at a time");
    List<PendingCall<Boolean>> batch =
        offers.keySet().stream().limit(QueueContext.MAX_BATCH).toList();
    if (batch.isEmpty()) {
      onIdle.run();
      return;
    }
    stepsUnderWay = batch.size();
    fullRoot = null;
    for (PendingCall<Boolean> call : batch) {
      QueueCommand.Offer offer = requireNonNull(offers.get(call));
      context.step(name, offer, call, answer -> onAnswer(call, answer), () -> onStepEnded(call));
    }
  }

  private void onAnswer(PendingCall<Boolean> call, QueueResult<Boolean> answer) {
    if (answer.result()) {
      call.succeed(true);
    } else {
      fullRoot = answer.root();
      call.onCancel(() -> offers.remove(call));
    }
  }

  private void onStepEnded(PendingCall<Boolean> call) {
    if (call.hasEnded()) {
      offers.remove(call);
    }
    if (--stepsUnderWay > 0) {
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
