package io.quorate.client.internal.queue;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.queue.Answer;
import io.quorate.construction.internal.queue.Errands;
import io.quorate.construction.internal.queue.Root;
import io.quorate.construction.internal.types.Operation;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One client's open offers to one queue. They go in waves, one at a time. A wave is evaluated in
 * one piece and in order, so the root refuses only the end of it, which then leads the next wave.
 * That is why no offer overtakes an earlier one.
 */
final class Producers {
  private final String name;
  private final Queues queues;
  private final Runnable onIdle;
  private final Map<Call<Boolean>, Operation<Answer<Boolean>>> offers = new LinkedHashMap<>();
  private int underWay;

  /** The root that refused an offer of this wave. */
  private @Nullable Root full;

  /** The first wave starts after the tasks that are queued now, so that their offers combine. */
  Producers(String name, Queues queues, Runnable onIdle) {
    this.name = name;
    this.queues = queues;
    this.onIdle = onIdle;
    queues.loop().execute(this::startWave);
  }

  void add(Operation<Answer<Boolean>> offer, Call<Boolean> call) {
    offers.put(call, offer);
    call.await(() -> offers.remove(call));
  }

  private void startWave() {
    List<Call<Boolean>> wave = offers.keySet().stream().limit(Queues.WAVE).toList();
    if (wave.isEmpty()) {
      onIdle.run();
      return;
    }
    underWay = wave.size();
    full = null;
    for (Call<Boolean> call : wave) {
      Operation<Answer<Boolean>> offer = requireNonNull(offers.get(call));
      queues.step(name, offer, call, answer -> answered(call, answer), () -> stepEnded(call));
    }
  }

  private void answered(Call<Boolean> call, Answer<Boolean> answer) {
    if (answer.result()) {
      call.succeed(true);
    } else {
      full = answer.root();
      call.await(() -> offers.remove(call));
    }
  }

  private void stepEnded(Call<Boolean> call) {
    if (call.hasEnded()) {
      offers.remove(call);
    }
    if (--underWay > 0) {
      return;
    }
    if (full == null) {
      queues.loop().execute(this::startWave);
    } else {
      queues.tidier().tidy(name, full, this::tidied);
    }
  }

  private void tidied(Outcome<?> outcome) {
    if (outcome instanceof Outcome.Done<?>) {
      startWave();
      return;
    }
    if (Errands.isHopeless(outcome)) {
      List<Call<Boolean>> failed = List.copyOf(offers.keySet());
      offers.clear();
      failed.forEach(call -> call.end(Errands.sameFailure(outcome)));
    }
    queues.loop().schedule(Errands.PAUSE_NANOS, this::startWave);
  }
}
