package io.quorate.primitives.explorer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.quorate.primitives.RegisterArray;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.explorer.Violation.Kind;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The explorer's treatment of waiting, crashes and solo runs. */
class ProgressTest {
  /** Announces itself, and waits until {@code quorum} of three processes have. */
  private static Explorer<Long> barrier(int quorum) {
    return Explorer.of(
        3,
        self -> {
          RegisterArray<Boolean> here = self.array("here", false, RegisterCodecs.BOOLEAN);
          here.at(self.id()).write(true);
          return self.poll(
              () ->
                  Optional.of(IntStream.range(0, 3).filter(i -> here.at(i).read()).count())
                      .filter(count -> count >= quorum));
        });
  }

  /** Once all three have started, 0 still has to open a gate that the others wait at. */
  private static Explorer<Integer> gate() {
    return Explorer.of(
        3,
        self -> {
          RegisterArray<Integer> stage = self.array("stage", 0, RegisterCodecs.INT);
          stage.at(self.id()).write(1);
          if (self.id() == 0) {
            if (stage.at(1).read() + stage.at(2).read() == 2) {
              stage.at(0).write(2);
            }
            stage.at(0).write(3);
          }
          self.await(() -> stage.at(0).read() != 2);
          return 0;
        });
  }

  @Test
  void waitingIsAFiniteGraph() {
    assertThat(barrier(3).exhaustive().outcomes()).containsExactly(List.of(3L, 3L, 3L));
    assertThat(barrier(2).crashes(Crashes.anywhere(1)).exhaustive().outcomes()).hasSize(7);
  }

  @Test
  void oneCrashTooManyIsStuck() {
    Explorer<Long> explorer = barrier(2).crashes(Crashes.anywhere(2));

    Violation found = assertThrows(Violation.class, explorer::exhaustive);

    assertThat(found.kind()).isEqualTo(Kind.STUCK);
    assertThat(found.schedule().moves()).filteredOn(Move::isCrash).hasSize(2);
    assertThat(assertThrows(Violation.class, () -> explorer.seeded(1, 200)).kind())
        .isEqualTo(Kind.STUCK);
    assertThat(explorer.mayGetStuck().seeded(1, 200).outcomes()).isNotEmpty();
  }

  @Test
  void constrainedCrashesStopAtTheThreshold() {
    assertThat(gate().crashes(Crashes.constrained(2, 2)).exhaustive().outcomes()).hasSize(1);

    for (Crashes late : List.of(Crashes.constrained(1, 3), new Crashes(1, 1, 2))) {
      assertThat(assertThrows(Violation.class, gate().crashes(late)::exhaustive).kind())
          .isEqualTo(Kind.STUCK);
    }
  }

  @Test
  void aLivelockIsStuckThoughItCouldEnd() {
    Program<Integer> livelocking =
        self -> {
          RegisterArray<Boolean> wants = self.array("wants", false, RegisterCodecs.BOOLEAN);
          self.await(
              () -> {
                wants.at(self.id()).write(true);
                boolean alone = !wants.at(1 - self.id()).read();
                wants.at(self.id()).write(false);
                return alone;
              });
          return 0;
        };

    assertThat(assertThrows(Violation.class, Explorer.of(2, livelocking)::exhaustive).kind())
        .isEqualTo(Kind.STUCK);
  }

  @Test
  void aProcessThatWaitsFailsTheSoloCheck() {
    assertThat(assertThrows(Violation.class, gate().soloWithin(100)::exhaustive).kind())
        .isEqualTo(Kind.SOLO);
    assertThat(barrier(1).soloWithin(100).exhaustive().mostSoloSteps()).isEqualTo(4);
  }

  @Test
  void theBackOffLimitBoundsAnEndlessLoop() {
    Program<Integer> retrying =
        self -> {
          int losses = 0;
          while (self.choose(2) == 1) {
            self.backOff(losses++);
          }
          return losses;
        };

    assertThat(Explorer.of(1, retrying).backOffLimit(2).exhaustive().outcomes())
        .containsExactly(List.of(0), List.of(1), List.of(2));
  }

  @Test
  void pollsNest() {
    Program<Integer> program =
        self ->
            self.poll(
                () -> {
                  int ticket = self.poll(() -> Optional.of(self.getAndUpdate("n", 0, n -> n + 1)));
                  return Optional.of(ticket + 10 * self.choose(2)).filter(n -> ticket >= 2);
                });

    assertThat(Explorer.of(1, program).exhaustive().outcomes())
        .containsExactlyInAnyOrder(List.of(2), List.of(12));
  }
}
