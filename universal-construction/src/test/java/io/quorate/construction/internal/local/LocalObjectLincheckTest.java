package io.quorate.construction.internal.local;

import io.quorate.construction.LincheckCounter;
import io.quorate.construction.Transition;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.junit.jupiter.api.Test;

/** Lincheck also switches threads inside a cell's write, and around a ticket's commit mark. */
public class LocalObjectLincheckTest extends LincheckCounter {
  public LocalObjectLincheckTest() {
    // Lincheck picks the schedule, so pauses would only slow it down.
    super(new LocalObject<>(LocalCells.holding(0), pauses -> {}));
  }

  /** Changes the state, leaves it alone or throws, depending on the state. */
  @Operation
  public int doubleIfOdd() {
    return counter.invoke(n -> Transition.to(SequentialCounter.doubledIfOdd(n), n));
  }

  @Test
  void isLinearizableAndObstructionFree() {
    new ModelCheckingOptions()
        .sequentialSpecification(SequentialCounter.class)
        .checkObstructionFreedom(true)
        .minimizeFailedScenario(false)
        .actorsBefore(1)
        .threads(2)
        .actorsPerThread(2)
        .actorsAfter(1)
        .iterations(6)
        .invocationsPerIteration(120)
        .check(getClass());
  }
}
