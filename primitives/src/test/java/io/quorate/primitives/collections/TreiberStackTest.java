package io.quorate.primitives.collections;

import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.reflect.Method;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.junit.jupiter.api.Test;

class TreiberStackTest {
  /** First a pop stalls while the other thread takes two cells off and puts one on. */
  private static void modelCheck(Class<?> stack, int randomScenarios) throws NoSuchMethodException {
    Method push = stack.getMethod("push", int.class);
    Actor pop = new Actor(stack.getMethod("pop"), List.of());
    ExecutionScenario aba =
        new ExecutionScenario(
            List.of(new Actor(push, List.of(1)), new Actor(push, List.of(2))),
            List.of(List.of(pop), List.of(pop, pop, new Actor(push, List.of(3)))),
            List.of(pop),
            null);
    new ModelCheckingOptions()
        .sequentialSpecification(SequentialStack.class)
        .checkObstructionFreedom(true)
        .minimizeFailedScenario(false)
        .addCustomScenario(aba)
        .actorsBefore(1)
        .threads(2)
        .actorsPerThread(3)
        .actorsAfter(2)
        .iterations(randomScenarios)
        .invocationsPerIteration(100)
        .check(stack);
  }

  @Test
  void isLinearizableAndNeverBlocks() throws NoSuchMethodException {
    modelCheck(Treiber.class, 8);
  }

  @Test
  void aStackThatReusesItsCellsIsCaught() {
    assertThatThrownBy(() -> modelCheck(CellReusing.class, 0))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("Invalid execution results");
  }

  @Test
  void refusesNull() {
    assertThatNullPointerException()
        .isThrownBy(() -> new TreiberStack<String>().push(null))
        .withMessage("element");
  }

  public static class Treiber {
    private final TreiberStack<Integer> stack = new TreiberStack<>();

    @Operation
    public void push(int element) {
      stack.push(element);
    }

    @Operation
    public Integer pop() {
      return stack.pop().orElse(null);
    }
  }

  public static class CellReusing {
    private final CellReusingStack<Integer> stack = new CellReusingStack<>();

    @Operation
    public void push(int element) {
      stack.push(element);
    }

    @Operation
    public Integer pop() {
      return stack.pop().orElse(null);
    }
  }

  public static class SequentialStack {
    private final Deque<Integer> stack = new ArrayDeque<>();

    public void push(int element) {
      stack.push(element);
    }

    public Integer pop() {
      return stack.poll();
    }
  }
}
