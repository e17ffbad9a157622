package io.quorate.primitives.consensus;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterArray;
import io.quorate.primitives.RegisterCodecs;
import java.util.Optional;

/**
 * The common part of consensus for two processes. Each announces its value in a register, and then
 * an object that is stronger than a register tells which of them came first.
 */
abstract sealed class TwoProcessConsensus<T> extends Consensus<T>
    permits QueueConsensus, AssignmentConsensus {
  private final RegisterArray<Optional<T>> proposed;
  private final int process;

  TwoProcessConsensus(Memory memory, Codec<T> codec, int process) {
    if (process != 0 && process != 1) {
      throw new IllegalArgumentException(
          "this consensus is for two processes, 0 and 1, so there is no process " + process);
    }
    this.proposed = memory.array("proposed", Optional.empty(), RegisterCodecs.optional(codec));
    this.process = process;
  }

  /** Returns true to exactly one of the processes: the first to change the stronger object. */
  abstract boolean comesFirst(int process);

  @Override
  final T decide(T proposal) {
    if (proposed.at(process).read().isPresent()) {
      throw new IllegalStateException(
          "consensus is one-shot, and process " + process + " has proposed");
    }
    // Announced before the contest, so that the loser finds the winner's value.
    proposed.at(process).write(Optional.of(proposal));
    if (comesFirst(process)) {
      return proposal;
    }
    return proposed
        .at(1 - process)
        .read()
        .orElseThrow(() -> new IllegalStateException("the object was not in its initial state"));
  }
}
