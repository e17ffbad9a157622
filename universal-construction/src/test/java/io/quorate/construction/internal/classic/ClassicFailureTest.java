package io.quorate.construction.internal.classic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.explorer.CountingMemory;
import io.quorate.primitives.explorer.ExploredProcess;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.ForwardingMemory;
import io.quorate.primitives.explorer.Run;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;

/** The construction on a memory that times out, as a cluster does. */
class ClassicFailureTest {
  /** Fails when told to, and keeps each failed write so that it can land later. */
  private static final class FailingMemory extends ForwardingMemory {
    final List<Runnable> lateWrites = new ArrayList<>();
    BooleanSupplier fails = () -> false;

    FailingMemory(Memory target) {
      super(target);
    }

    /** Lets so many reads, writes and back-offs pass, and fails the next one only. */
    void failAfter(int steps) {
      int[] left = {steps};
      fails = () -> left[0]-- == 0;
    }

    @Override
    protected <T> T read(String name, Register<T> register) {
      failIfTold(() -> {});
      return register.read();
    }

    @Override
    protected <T> void write(String name, Register<T> register, T value) {
      failIfTold(() -> register.write(value));
      register.write(value);
    }

    @Override
    public void backOff(int failures) {
      failIfTold(() -> {});
      super.backOff(failures);
    }

    private void failIfTold(Runnable later) {
      if (fails.getAsBoolean()) {
        lateWrites.add(later);
        throw new IllegalStateException("timed out");
      }
    }
  }

  /** What a process learned: which appends returned, and which certainly had no effect. */
  private record AppendResults(String done, String refused, String unknown) {}

  @Test
  void aFailedCallReportsItsOutcomeTrulyAndALateWriteIsHarmless() {
    Set<String> outcomesSeen = new HashSet<>();

    Explorer.of(3, ClassicFailureTest::appendThroughFailures)
        .atEnd(run -> checkResults(run, outcomesSeen))
        .seeded(1, 1_000);

    assertThat(outcomesSeen)
        .containsExactlyInAnyOrder("refused", "unknown, applied", "unknown, dropped");
  }

  /** Appends four letters, and now and then lands the failed writes. The last read is the log. */
  private static AppendResults appendThroughFailures(ExploredProcess self) {
    FailingMemory memory = new FailingMemory(self);
    ClassicObject<String> log = AppendLog.open(memory);
    StringBuilder done = new StringBuilder();
    StringBuilder refused = new StringBuilder();
    StringBuilder unknown = new StringBuilder();
    for (int i = 0; i < 4; i++) {
      String letter = Character.toString('a' + 4 * self.id() + i);
      memory.failAfter(i % 2 == 0 ? self.choose(40) : -1);
      try {
        done.append(AppendLog.append(log, letter)).append(letter).append(' ');
      } catch (CallFailedException e) {
        (e.mayHaveTakenEffect() ? unknown : refused).append(letter);
      }
      if (self.choose(3) == 0) {
        memory.lateWrites.forEach(Runnable::run);
        memory.lateWrites.clear();
      }
    }
    memory.lateWrites.forEach(Runnable::run);
    memory.failAfter(-1);
    return new AppendResults(done + log.read(), refused.toString(), unknown.toString());
  }

  private static void checkResults(Run<AppendResults> run, Set<String> outcomesSeen) {
    List<String> views =
        run.results().stream()
            .flatMap(results -> List.of(results.done.split(" ", -1)).stream())
            .toList();
    String log = views.stream().reduce("", (a, b) -> a.length() > b.length() ? a : b);
    assertThat(views).as("one history").allMatch(log::startsWith);
    assertThat(log.chars()).as("at most once").doesNotHaveDuplicates();
    for (AppendResults results : run.results()) {
      for (int letter : results.refused.chars().toArray()) {
        assertThat(log).as("no effect").doesNotContain(Character.toString(letter));
        outcomesSeen.add("refused");
      }
      for (int letter : results.unknown.chars().toArray()) {
        outcomesSeen.add(log.indexOf(letter) >= 0 ? "unknown, applied" : "unknown, dropped");
      }
    }
  }

  @Test
  void aWriteThatFailedAtAnyStepMayLandManyLapsLater() {
    long steps = stepsOfASecondUpdate();
    for (int step = 0; step < steps; step++) {
      for (int laps = 0; laps < 5; laps++) {
        FailingMemory memory = new FailingMemory(Memory.local());
        ClassicObject<String> log = AppendLog.open(memory);
        AppendLog.append(log, "a");
        memory.failAfter(step);

        var failure = assertThrows(CallFailedException.class, () -> AppendLog.append(log, "X"));
        for (int lap = 0; lap < laps; lap++) {
          AppendLog.append(log, "b");
        }
        memory.lateWrites.forEach(Runnable::run);
        AppendLog.append(AppendLog.open(memory), "c");

        assertThat(failure).hasRootCauseMessage("timed out");
        assertThat(failure.mayHaveTakenEffect()).isEqualTo(step >= steps - 8);
        assertThat(log.read())
            .matches("a" + (failure.mayHaveTakenEffect() ? "X?" : "") + "b".repeat(laps) + "c");
      }
    }
  }

  private static long stepsOfASecondUpdate() {
    CountingMemory memory = new CountingMemory();
    ClassicObject<String> log = AppendLog.open(memory);
    AppendLog.append(log, "a");
    return memory.stepsOf(() -> AppendLog.append(log, "b"));
  }

  @Test
  void callsDuringAnOutageLeaveNothingBehind() {
    CountingMemory counted = new CountingMemory();
    FailingMemory memory = new FailingMemory(counted);
    ClassicObject<String> log = AppendLog.open(memory);
    AppendLog.append(log, "a");

    memory.fails = () -> true;
    for (int call = 0; call < 100; call++) {
      assertThat(assertThrows(CallFailedException.class, () -> AppendLog.append(log, "X")))
          .hasMessage("the call had no effect: timed out");
    }
    memory.fails = () -> false;

    assertThat(counted.stepsOf(() -> AppendLog.append(log, "b"))).isEqualTo(stepsOfASecondUpdate());
    assertThat(log.read()).isEqualTo("ab");
  }

  @Test
  void aCloseThatFailsIsACrash() {
    FailingMemory memory = new FailingMemory(Memory.local());
    ClassicObject<String> log = AppendLog.open(memory);
    AppendLog.append(log, "a");
    memory.failAfter(0);

    log.close();
    ClassicObject<String> next = AppendLog.open(memory);
    AppendLog.append(next, "b");
    memory.lateWrites.forEach(Runnable::run);

    assertThat(memory.lateWrites).hasSize(1);
    assertThat(next.read()).isEqualTo("ab");
  }
}
