package io.quorate.client.internal.queue;

import io.quorate.client.internal.hints.Watches;
import io.quorate.client.internal.quorum.Cleanups;
import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.queue.Answer;
import io.quorate.construction.internal.queue.Errands;
import io.quorate.construction.internal.queue.Tidier;
import io.quorate.construction.internal.types.Operation;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** All of one client's calls on queues. It keeps nothing for an idle queue but a cached segment. */
public final class Queues {
  /** The most calls of one kind that go into one proposal. */
  static final int WAVE = 256;

  private final Errands errands;
  private final Watches watches;
  private final Cleanups cleanups;
  private final Tidier tidier;
  private final SegmentCache segments = new SegmentCache();
  private final Map<String, Producers> producers = new HashMap<>();
  private final Map<String, Consumers> consumers = new HashMap<>();

  public Queues(Loop loop, Participant participant, Watches watches, Cleanups cleanups) {
    this.cleanups = cleanups;
    this.errands = new Errands(loop, participant);
    this.watches = watches;
    this.tidier = new Tidier(errands);
  }

  public void offer(String name, Operation<Answer<Boolean>> offer, Call<Boolean> call) {
    producers
        .computeIfAbsent(name, n -> new Producers(name, this, () -> producers.remove(name)))
        .add(offer, call);
  }

  /**
   * Polls or claims. A blocking call has no delivery, because its user gets whatever it ends with.
   */
  public <T, R> void take(
      String name, Wish<T, R> wish, Call<R> call, @Nullable Delivery<R> delivery) {
    consumers
        .computeIfAbsent(name, n -> new Consumers(name, this, () -> consumers.remove(name)))
        .add(wish, call, delivery);
  }

  public void close() {
    consumers.values().forEach(Consumers::close);
  }

  /** Renews, acknowledges or releases. */
  public void edit(String name, Operation<Answer<Boolean>> edit, Call<Boolean> call) {
    step(name, edit, call, answer -> call.succeed(true), () -> {});
  }

  /**
   * Applies an operation for a call. If that fails, so does the call.
   *
   * @param last runs however the step ends
   * @return the step, which is abandoned if the call is
   */
  <R> Call<?> step(
      String name,
      Operation<Answer<R>> operation,
      Call<?> call,
      Consumer<Answer<R>> then,
      Runnable last) {
    Call<Answer<R>> step =
        new Call<>(
            call.deadline(),
            outcome -> {
              if (outcome instanceof Outcome.Done<Answer<R>> done) {
                tidier.after(name, done.result());
                then.accept(done.result());
              } else {
                call.end(Errands.sameFailure(outcome));
              }
              last.run();
            });
    call.awaitStep(step);
    errands.participant().submit(name, operation, step);
    return step;
  }

  Cleanups cleanups() {
    return cleanups;
  }

  Loop loop() {
    return errands.loop();
  }

  Errands errands() {
    return errands;
  }

  Watches watches() {
    return watches;
  }

  Tidier tidier() {
    return tidier;
  }

  SegmentCache segments() {
    return segments;
  }
}
