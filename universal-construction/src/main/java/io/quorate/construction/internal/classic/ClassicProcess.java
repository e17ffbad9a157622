package io.quorate.construction.internal.classic;

import io.quorate.construction.Transition;
import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.consensus.RacingConsensus;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One process of Algorithm 1, which makes one call at a time. The numbers in the margin are the
 * paper's lines.
 *
 * <p>An update takes effect when its decision is first written to the consensus's register d. A
 * call that changes nothing takes effect at line 10, when it finds its lap undecided.
 */
final class ClassicProcess<S> {
  /** What follows if the memory throws during some steps. */
  private enum FailureEffect {
    NONE,
    /** A write may yet land, so this process must never act again. */
    PROCESS_CRASHED,
    /** The process must never act again, and others may yet adopt the proposal and decide it. */
    OUTCOME_UNKNOWN
  }

  private final Memory memory;
  private final long identity;
  private final RecyclingRacing<S> racing; // 2
  private @Nullable RacingConsensus<LapDecision<S>> current; // 5
  private S state; // 6
  private boolean crashed;

  ClassicProcess(Memory memory, S initial, Codec<LapDecision<S>> codec) {
    this.memory = memory;
    identity = memory.newIdentity();
    racing = new RecyclingRacing<>(memory, codec, identity);
    state = initial;
  }

  <R extends @Nullable Object> R invoke(Function<? super S, Transition<S, R>> operation) { // 8
    if (current == null) {
      current = accessMemory(FailureEffect.PROCESS_CRASHED, racing::enter);
    }
    int lapsLost = 0;
    while (true) { // 9
      Optional<LapDecision<S>> decided = accessMemory(FailureEffect.NONE, current::decision); // 10
      if (decided.isPresent()) { // 11
        state = decided.get().state(); // 12
        current =
            accessMemory(FailureEffect.PROCESS_CRASHED, () -> racing.enter(decided.get())); // 13
      } else { // 14
        Transition<S, R> transition = operation.apply(state); // 15
        if (transition.state() == state) { // 16
          return transition.result(); // 17
        }
        LapDecision<S> decision = propose(current, transition.state()); // 18
        if (decision.proposer() == identity) { // 19
          return transition.result(); // 20
        }
        backOff(lapsLost++);
      }
    }
  }

  /** Whether the memory failed at a point from which this process cannot go on. */
  boolean crashed() {
    return crashed;
  }

  /** Ends this process, so that its slot and its place can be used again. */
  void leave() {
    racing.leave();
  }

  private LapDecision<S> propose(RacingConsensus<LapDecision<S>> consensus, S next) {
    return accessMemory(
        FailureEffect.OUTCOME_UNKNOWN, () -> consensus.propose(racing.proposal(next)));
  }

  private void backOff(int lapsLost) {
    try {
      memory.backOff(lapsLost);
    } catch (RuntimeException e) {
      throw new CallFailedException(false, e);
    }
  }

  private <T> T accessMemory(FailureEffect onFailure, Supplier<T> steps) {
    crashed = onFailure != FailureEffect.NONE;
    try {
      T result = steps.get();
      crashed = false;
      return result;
    } catch (RuntimeException e) {
      throw new CallFailedException(onFailure == FailureEffect.OUTCOME_UNKNOWN, e);
    }
  }
}
