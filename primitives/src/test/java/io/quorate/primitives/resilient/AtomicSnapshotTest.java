package io.quorate.primitives.resilient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.explorer.ExploredProcess;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.ForwardingMemory;
import io.quorate.primitives.explorer.Report;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class AtomicSnapshotTest {
  private record Write(int process, int value) {}

  /** Each script is one process: {@code w} writes a new value, and {@code s} takes a snapshot. */
  private static Explorer<Boolean> running(String... scripts) {
    int n = scripts.length;
    return Explorer.of(n, self -> run(self, n, scripts[self.id()]))
        .atEnd(
            run ->
                assertThat(
                        run.linearizable(
                            Collections.nCopies(n, 0),
                            AtomicSnapshotTest::after,
                            (entries, call) -> call instanceof Write ? true : entries))
                    .isTrue());
  }

  private static boolean run(ExploredProcess self, int n, String script) {
    AtomicSnapshot<Integer> array = new AtomicSnapshot<>(self, n, 0, RegisterCodecs.INT);
    for (int i = 0; i < script.length(); i++) {
      Write write = new Write(self.id(), i + 1);
      if (script.charAt(i) == 's') {
        self.call("snapshot", () -> self.poll(() -> Optional.of(array.snapshot())));
      } else {
        self.call(
            write,
            () ->
                self.poll(
                    () -> {
                      array.write(write.process(), write.value());
                      return Optional.of(true);
                    }));
      }
    }
    return true;
  }

  private static List<Integer> after(List<Integer> entries, Object call) {
    List<Integer> next = new ArrayList<>(entries);
    if (call instanceof Write write) {
      next.set(write.process(), write.value());
    }
    return next;
  }

  @Test
  void isLinearizableOnEveryScheduleOfTwo() {
    assertThat(running("wwws", "sws").exhaustive().registers()).isEqualTo(2);
  }

  @Test
  void isLinearizableOnRandomSchedulesOfFour() {
    assertThat(running("wwws", "wsww", "sss", "wsw").seeded(1, 500).registers()).isEqualTo(4);
  }

  @Test
  void aSnapshotEndsWithinItsBoundHoweverOftenOthersWrite() {
    int n = 2;
    Report<Boolean> bounded =
        Explorer.of(
                n,
                self -> {
                  if (self.id() == 0) {
                    return run(self, n, "wwwwwwww");
                  }
                  int[] steps = {0};
                  Memory counted =
                      new ForwardingMemory(self) {
                        @Override
                        protected <T> T read(String name, Register<T> register) {
                          steps[0]++;
                          return register.read();
                        }
                      };
                  new AtomicSnapshot<>(counted, n, 0, RegisterCodecs.INT).snapshot();
                  return steps[0] <= n * (n + 2);
                })
            .exhaustive();

    assertThat(bounded.outcomes()).containsExactly(List.of(true, true));
  }

  @Test
  void senselessArgumentsAreRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new AtomicSnapshot<>(Memory.local(), 0, 0, RegisterCodecs.INT))
        .withMessageContaining("at least one process");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> new AtomicSnapshot<>(Memory.local(), 2, 0, RegisterCodecs.INT).write(2, 1))
        .withMessageContaining("there are 2 processes");
  }
}
