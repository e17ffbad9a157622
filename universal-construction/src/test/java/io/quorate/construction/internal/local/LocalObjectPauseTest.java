package io.quorate.construction.internal.local;

import static io.quorate.construction.internal.local.LocalObjectTest.increment;
import static io.quorate.construction.internal.local.TestThreads.onAnotherThread;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One thread stands still in the middle of a call while others make whole calls. */
class LocalObjectPauseTest {
  private static final int STEPS = 24;

  @ParameterizedTest(name = "warm: {0}")
  @ValueSource(booleans = {true, false})
  void aThreadPausedAtAnyTwoStepsBlocksNobodyAndTakesEffectOnce(boolean warm) {
    for (int first = 0; first < STEPS; first++) {
      for (int second = first; second < STEPS; second++) {
        pauseAt(first, second, warm);
      }
    }
  }

  private static void pauseAt(int first, int second, boolean warm) {
    LocalCells<Integer> cells = LocalCells.holding(0);
    SharedObject<Integer> others = new LocalObject<>(cells, pauses -> {});
    List<Integer> returned = new ArrayList<>();
    AtomicInteger steps = new AtomicInteger();
    Runnable beforeStep =
        () -> {
          int step = steps.getAndIncrement();
          if (step == first || step == second) {
            onAnotherThread(() -> returned.add(increment(others)));
          }
        };
    if (warm) {
      returned.add(increment(others));
    }

    LocalCells<Integer> watched = InstrumentedRegister.instrument(cells, beforeStep, beforeStep);
    returned.add(increment(new LocalObject<>(watched, pauses -> {})));

    assertThat(returned)
        .as("paused at steps %d and %d", first, second)
        .containsExactlyInAnyOrderElementsOf(IntStream.range(0, others.read()).boxed().toList());
    assertThat(cells.proposal().read().receipts()).isEmpty();
  }

  @Test
  void aThreadPausedInsideItsOperationBlocksNobody() {
    SharedObject<Integer> counter = SharedObject.local(0);

    int seen =
        counter.invoke(
            n -> {
              if (n < 3) {
                onAnotherThread(() -> assertThat(increment(counter)).isEqualTo(n));
              }
              return Transition.to(n + 10, n);
            });

    assertThat(seen).isEqualTo(3);
    assertThat(counter.read()).isEqualTo(13);
  }

  @Test
  void pausesGrowWhileOthersKeepEnteringAndShrinkWhenTheyStop() {
    LocalCells<Integer> cells = LocalCells.holding(0);
    List<Integer> doublings = new ArrayList<>();
    for (boolean contended : new boolean[] {true, false}) {
      for (int call = 0; call < 8; call++) {
        SharedObject<Integer> counter =
            new LocalObject<>(
                cells,
                pauses -> {
                  doublings.add(pauses);
                  if (contended) {
                    enterAndPropose(cells, true);
                  }
                });
        int start = counter.read();
        counter.invoke(
            n -> {
              if (n == start) {
                enterAndPropose(cells, contended);
              }
              return Transition.to(n + 1, n);
            });
      }
    }

    assertThat(doublings).containsExactly(1, 4, 7, 8, 8, 8, 8, 8, 7, 5, 3, 1, 0, 0, 0, 0);
  }

  private static void enterAndPropose(LocalCells<Integer> cells, boolean contended) {
    LocalTicket ticket = cells.race().read().next(null, 0, contended);
    LocalProposal<Integer> base = cells.enter(ticket);
    cells.propose(base.next(ticket, base.state() + 1, receipt -> false));
  }

  @Test
  void aReadCommitsAProposalThatWasLeftInDoubtBeforeItAnswers() {
    LocalCells<Integer> cells = LocalCells.holding(0);
    LocalTicket loser = cells.race().read().next(null, 0, false);
    LocalTicket winner = loser.next(null, 0, false);
    LocalProposal<Integer> base = cells.enter(loser);
    cells.enter(winner);
    assertThat(cells.propose(base.next(loser, 1, receipt -> false))).isFalse();
    SharedObject<Integer> counter = new LocalObject<>(cells, pauses -> {});

    assertThat(counter.read()).isEqualTo(1);

    assertThat(cells.propose(base.next(winner, 2, receipt -> false))).isFalse();
    assertThat(counter.read()).isEqualTo(1);
  }
}
