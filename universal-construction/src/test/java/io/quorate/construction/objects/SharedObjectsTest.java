package io.quorate.construction.objects;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.construction.SharedObject;
import io.quorate.construction.internal.classic.ClassicObject;
import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.consensus.AssignmentConsensus;
import io.quorate.primitives.consensus.Consensus;
import io.quorate.primitives.consensus.QueueConsensus;
import io.quorate.primitives.consensus.QueueConsensus.Ball;
import io.quorate.primitives.explorer.ExploredProcess;
import io.quorate.primitives.explorer.Explorer;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class SharedObjectsTest {
  private static final Codec<Ball> BALL =
      RegisterCodecs.mapped(RegisterCodecs.STRING, Ball::name, Ball::valueOf);

  private static <T> SharedObject<List<T>> list(Memory memory, List<T> initial, Codec<T> codec) {
    return ClassicObject.open(memory.scope("object"), initial, RegisterCodecs.list(codec));
  }

  private static Consensus<Integer> byQueue(Memory memory, List<Ball> balls, int process) {
    var queue = new SharedQueue<>(list(memory, balls, BALL));
    return new QueueConsensus<>(memory, RegisterCodecs.INT, queue, process);
  }

  private static void assertTwoAgree(Function<ExploredProcess, Consensus<Integer>> open) {
    assertThat(
            Explorer.of(2, self -> open.apply(self).propose(self.id())).seeded(1, 300).outcomes())
        .containsExactlyInAnyOrder(List.of(0, 0), List.of(1, 1));
  }

  @Test
  void aQueueIsFirstInFirstOut() {
    SharedQueue<String> queue = new SharedQueue<>(SharedObject.classic(List.of("a")));
    queue.enqueue("b");

    assertThat(queue.dequeue()).contains("a");
    assertThat(queue.dequeue()).contains("b");
    assertThat(queue.dequeue()).isEmpty();
  }

  @Test
  void anAssignmentIsAllOrNothing() {
    SharedArray<String> array = new SharedArray<>(SharedObject.classic(List.of("a", "b", "c")));

    array.assign(Map.of(0, "x", 2, "z"));
    assertThatThrownBy(() -> array.assign(Map.of(1, "y", 3, "?")))
        .isInstanceOf(IndexOutOfBoundsException.class);

    assertThat(List.of(array.read(0), array.read(1), array.read(2))).containsExactly("x", "b", "z");
  }

  @Test
  void twoAgreeThroughASharedQueue() {
    assertTwoAgree(self -> byQueue(self, QueueConsensus.INITIAL, self.id()));
  }

  @Test
  void twoAgreeThroughASharedArray() {
    assertTwoAgree(
        self -> {
          var cells =
              new SharedArray<>(list(self, AssignmentConsensus.INITIAL, RegisterCodecs.INT));
          return new AssignmentConsensus<>(self, RegisterCodecs.INT, cells, self.id());
        });
  }

  @Test
  void aProcessCannotProposeAgainThroughANewHandle() {
    Memory memory = Memory.local();
    byQueue(memory, QueueConsensus.INITIAL, 0).propose(1);

    assertThatIllegalStateException()
        .isThrownBy(() -> byQueue(memory, QueueConsensus.INITIAL, 0).propose(2))
        .withMessageContaining("process 0 has proposed");
  }

  @Test
  void aQueueWithTheWrongBallsIsRefused() {
    assertThatIllegalStateException()
        .isThrownBy(() -> byQueue(Memory.local(), List.of(), 0).propose(1))
        .withMessageContaining("no ball");
    assertThatIllegalStateException()
        .isThrownBy(() -> byQueue(Memory.local(), List.of(Ball.GREEN), 0).propose(1))
        .withMessageContaining("initial state");
  }
}
