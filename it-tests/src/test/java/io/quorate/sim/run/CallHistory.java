package io.quorate.sim.run;

import io.quorate.checker.Call;
import io.quorate.checker.Checker;
import io.quorate.checker.Model;
import io.quorate.checker.Recorder;
import io.quorate.checker.Verdict;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.Timeline;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** The recorded calls of one workload, and the sequential model that they have to fit. */
final class CallHistory<I, O> {
  private final Model<?, I, O> model;
  private final UnaryOperator<List<Call<I, O>>> simplify;
  private final Recorder<I, O> recorder;

  CallHistory(Timeline timeline, Model<?, I, O> model) {
    this(timeline, model, UnaryOperator.identity());
  }

  /** Takes a function that turns a history into an equivalent one which is easier to check. */
  CallHistory(Timeline timeline, Model<?, I, O> model, UnaryOperator<List<Call<I, O>>> simplify) {
    this.model = model;
    this.simplify = simplify;
    this.recorder = new Recorder<>(timeline::now);
  }

  /**
   * Records a call that has just been made. The SDK's exception decides whether a failed call
   * counts as not applied or as unknown, so the check also tests that the SDK tells the truth.
   */
  <T> CompletableFuture<T> record(
      SimClient client, I input, CompletableFuture<T> call, Function<T, O> output) {
    Recorder<I, O>.Pending pending = recorder.begin(client.host(), input);
    return call.whenComplete(
        (result, failure) -> {
          if (failure == null) {
            pending.ok(output.apply(result));
          } else if (causeOf(failure) instanceof OutcomeUnknownException) {
            pending.unknown();
          } else {
            pending.failed();
          }
        });
  }

  List<Call<I, O>> calls() {
    return recorder.history();
  }

  Verdict<I, O> check() {
    return Checker.of(model).check(simplify.apply(calls()));
  }

  static Throwable causeOf(Throwable failure) {
    return failure instanceof CompletionException ? failure.getCause() : failure;
  }
}
