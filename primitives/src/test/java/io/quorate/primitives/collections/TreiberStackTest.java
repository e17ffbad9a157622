package io.quorate.primitives.collections;

import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.reflect.Method;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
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

  public abstract static class StackOperations {
    private final IntConsumer push;
    private final Supplier<Optional<Integer>> pop;

    StackOperations(IntConsumer push, Supplier<Optional<Integer>> pop) {
      this.push = push;
      this.pop = pop;
    }

    @Operation
    public void push(int element) {
      push.accept(element);
    }

    @Operation
    public Integer pop() {
      return pop.get().orElse(null);
    }
  }

  public static class Treiber extends StackOperations {
    public Treiber() {
      this(new TreiberStack<>());
    }

    private Treiber(TreiberStack<Integer> stack) {
      super(stack::push, stack::pop);
    }
  }

  public static class CellReusing extends StackOperations {
    public CellReusing() {
      this(new CellReusingStack<>());
    }

    private CellReusing(CellReusingStack<Integer> stack) {
      super(stack::push, stack::pop);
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
