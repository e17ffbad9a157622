package io.quorate.primitives.consensus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.consensus.QueueConsensus.Ball;
import io.quorate.primitives.explorer.Crashes;
import io.quorate.primitives.explorer.ExploredProcess;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.Report;
import io.quorate.primitives.explorer.Schedule;
import io.quorate.primitives.explorer.Valency;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ConsensusNumbersTest {
  /** The name of the one object that is stronger than a register. */
  private static final String OBJECT = "object";

  record Protocol(
      String name, int processes, int steps, Function<ExploredProcess, Consensus<Integer>> open) {
    Explorer<Integer> explorer() {
      return ConsensusProperties.among(processes, open);
    }

    @Override
    public String toString() {
      return name;
    }
  }

  static Stream<Protocol> protocols() {
    return Stream.of(
        new Protocol(
            "queue",
            2,
            4,
            self -> new QueueConsensus<>(self, RegisterCodecs.INT, new BallQueue(self), self.id())),
        new Protocol(
            "assignment",
            2,
            6,
            self ->
                new AssignmentConsensus<>(
                    self, RegisterCodecs.INT, new AtomicCells(self), self.id())),
        new Protocol("compare-and-set", 5, 1, ConsensusNumbersTest::compareAndSet));
  }

  @ParameterizedTest
  @MethodSource("protocols")
  void isWaitFreeConsensus(Protocol protocol) {
    Report<Integer> report =
        protocol.explorer().crashes(Crashes.anywhere(protocol.processes - 1)).exhaustive();

    assertThat(report.outcomes()).hasSize(protocol.processes);
    assertThat(report.mostSteps()).isEqualTo(protocol.steps);
  }

  @ParameterizedTest
  @MethodSource("protocols")
  void inTheCriticalConfigurationAllAreAboutToChangeTheStrongerObject(Protocol protocol) {
    Explorer<Integer> explorer = protocol.explorer();
    Valency<Integer> valency = explorer.valency();

    assertThat(valency.after("")).hasSize(protocol.processes);
    assertThat(valency.critical()).hasSize(1);
    Schedule critical = valency.critical().get(0);
    assertThat(explorer.replay(critical.toString()).registers()).doesNotContainKey(OBJECT);
    for (int process = 0; process < protocol.processes; process++) {
      assertThat(valency.after(critical + " " + process)).containsExactly(process);
      assertThat(explorer.replay(critical + " " + process).registers()).containsKey(OBJECT);
    }
    assertThat(explorer.bivalentSchedule(critical.moves().size() + 1)).isEmpty();
  }

  @Test
  void equalProposalsAreUnivalentFromTheStart() {
    Valency<Integer> valency = Explorer.of(2, self -> compareAndSet(self).propose(1)).valency();

    assertThat(valency.after("")).containsExactly(1);
    assertThat(valency.critical()).isEmpty();
  }

  @Test
  void anAtomicReferenceServesAsTheCell() {
    AtomicReference<String> cell = new AtomicReference<>();

    assertThat(new CompareAndSetConsensus<>(cell::compareAndExchange).propose("a")).isEqualTo("a");
    assertThat(new CompareAndSetConsensus<>(cell::compareAndExchange).propose("b")).isEqualTo("a");
  }

  @Test
  void aThirdProcessIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> new QueueConsensus<>(Memory.local(), RegisterCodecs.INT, new BallQueue(null), 2))
        .withMessageContaining("two processes");
  }

  private static Consensus<Integer> compareAndSet(ExploredProcess self) {
    return new CompareAndSetConsensus<>(
        (expected, replacement) ->
            self.<Optional<Integer>>getAndUpdate(
                    OBJECT,
                    Optional.empty(),
                    now ->
                        now.equals(Optional.ofNullable(expected)) ? Optional.of(replacement) : now)
                .orElse(null));
  }

  private record BallQueue(ExploredProcess self) implements AtomicQueue<Ball> {
    @Override
    public void enqueue(Ball ball) {
      update(balls -> Stream.concat(balls.stream(), Stream.of(ball)).toList());
    }

    @Override
    public Optional<Ball> dequeue() {
      return update(balls -> balls.stream().skip(1).toList()).stream().findFirst();
    }

    private List<Ball> update(UnaryOperator<List<Ball>> change) {
      return self.getAndUpdate(OBJECT, QueueConsensus.INITIAL, change);
    }
  }

  private record AtomicCells(ExploredProcess self) implements MultipleAssignment<Integer> {
    @Override
    public void assign(Map<Integer, Integer> values) {
      self.getAndUpdate(
          OBJECT,
          AssignmentConsensus.INITIAL,
          cells -> {
            List<Integer> next = new ArrayList<>(cells);
            values.forEach(next::set);
            return next;
          });
    }

    @Override
    public Integer read(int index) {
      return self.getAndUpdate(OBJECT, AssignmentConsensus.INITIAL, cells -> cells).get(index);
    }
  }
}
