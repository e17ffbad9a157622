package io.quorate.primitives.explorer;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** A run so far, as a check sees it. */
public final class Run<R> {
  private final TransitionSystem<R> system;
  private final Configuration now;

  Run(TransitionSystem<R> system, Configuration now) {
    this.system = system;
    this.now = now;
  }

  /** Returns what the process returned, if it has finished and that was not null. */
  @SuppressWarnings("unchecked") // The program returned it.
  public Optional<R> result(int process) {
    return now.locals[process].next instanceof Step.Finished finished
        ? Optional.ofNullable((R) finished.result())
        : Optional.empty();
  }

  /** Returns the results so far, in process order. */
  public List<R> results() {
    List<R> results = new ArrayList<>();
    for (int process = 0; process < system.processes; process++) {
      result(process).ifPresent(results::add);
    }
    return results;
  }

  public boolean allFinished() {
    return Stream.of(now.locals).allMatch(local -> local.next instanceof Step.Finished);
  }

  public boolean crashed(int process) {
    return now.locals[process].next instanceof Step.Crashed;
  }

  /** Whether the process has taken a step. */
  public boolean started(int process) {
    return (now.started & 1L << process) != 0;
  }

  /** Returns how many processes have taken a step. */
  public int contention() {
    return now.contention();
  }

  /** Returns the registers that do not hold their initial value, by full name. */
  public Map<String, Object> registers() {
    return system.encoding.describe(now.memory);
  }

  /** Returns the calls that have begun, process by process. */
  public List<ExploredCall> calls() {
    List<ExploredCall> calls = new ArrayList<>();
    for (int process = 0; process < system.processes; process++) {
      List<List<Integer>> starts = system.callStarts.value(now.callStarts[process]);
      for (int i = 0; i < starts.size(); i++) {
        LocalState.OwnCall own = now.locals[process].calls.get(i);
        calls.add(
            new ExploredCall(process, i, own.label(), own.returned(), own.result(), starts.get(i)));
      }
    }
    return calls;
  }

  /**
   * Whether the calls fit a sequential type, in an order that keeps real time. A call that has not
   * returned may or may not have taken effect.
   *
   * @param next the state after a call, from the state before it and the call's label
   * @param result what the call returns, from the same
   */
  public <S> boolean linearizable(
      S initial, BiFunction<S, Object, S> next, BiFunction<S, Object, Object> result) {
    return new Linearization<>(next, result).exists(initial, calls());
  }
}
