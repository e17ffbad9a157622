package io.quorate.client.internal.queue;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.type.queue.QueueResult;
import io.quorate.construction.internal.type.queue.QueueState;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One client's open offers to one queue. They go in waves, one at a time. A wave is evaluated in
 * one piece and in order, so the root refuses only the end of it, which then leads the next wave.
 * That is why no offer overtakes an earlier one.
 */
final class OfferBatcher {
  private final String name;
  private final QueueManager queues;
  private final Runnable onIdle;
  private final Map<PendingCall<Boolean>, Operation<QueueResult<Boolean>>> offers =
      new LinkedHashMap<>();
  private int underWay;

  /** The root that refused an offer of this wave. */
  private @Nullable QueueState full;

  /** The first wave starts after the tasks that are queued now, so that their offers combine. */
  OfferBatcher(String name, QueueManager queues, Runnable onIdle) {
    this.name = name;
    this.queues = queues;
    this.onIdle = onIdle;
    queues.loop().execute(this::startBatch);
  }

  void add(Operation<QueueResult<Boolean>> offer, PendingCall<Boolean> call) {
    offers.put(call, offer);
    call.onCancel(() -> offers.remove(call));
  }

  private void startBatch() {
    List<PendingCall<Boolean>> batch =
        offers.keySet().stream().limit(QueueManager.MAX_BATCH).toList();
    if (batch.isEmpty()) {
      onIdle.run();
      return;
    }
    underWay = batch.size();
    full = null;
    for (PendingCall<Boolean> call : batch) {
      Operation<QueueResult<Boolean>> offer = requireNonNull(offers.get(call));
      queues.step(name, offer, call, answer -> onAnswer(call, answer), () -> onStepEnded(call));
    }
  }

  private void onAnswer(PendingCall<Boolean> call, QueueResult<Boolean> answer) {
    if (answer.result()) {
      call.succeed(true);
    } else {
      full = answer.root();
      call.onCancel(() -> offers.remove(call));
    }
  }

  private void onStepEnded(PendingCall<Boolean> call) {
    if (call.hasEnded()) {
      offers.remove(call);
    }
    if (--underWay > 0) {
      return;
    }
    if (full == null) {
      queues.loop().execute(this::startBatch);
    } else {
      queues.segmentMaintainer().sealAndDelete(name, full, this::onSealed);
    }
  }

  private void onSealed(Outcome<?> outcome) {
    if (outcome instanceof Outcome.Success<?>) {
      startBatch();
      return;
    }
    if (outcome.fold(done -> false, Outcome.Failure::isPermanent)) {
      List<PendingCall<Boolean>> failed = List.copyOf(offers.keySet());
      offers.clear();
      failed.forEach(call -> call.end(((Outcome.Failure<?>) outcome).cast()));
    }
    queues.loop().schedule(BackgroundCalls.RETRY_NANOS, this::startBatch);
  }
}
