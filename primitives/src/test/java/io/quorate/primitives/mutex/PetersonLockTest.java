package io.quorate.primitives.mutex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.explorer.CountingMemory;
import io.quorate.primitives.explorer.Crashes;
import io.quorate.primitives.explorer.ExploredProcess;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.ForwardingMemory;
import io.quorate.primitives.explorer.Violation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class PetersonLockTest {
  private static Explorer<Boolean> takingTurns(Function<ExploredProcess, Memory> memory) {
    return Explorer.of(
        2,
        self -> {
          PetersonLock lock = new PetersonLock(memory.apply(self));
          for (int turn = 0; turn < 2; turn++) {
            lock.lock(self.id());
            CriticalSection.visit(self, 1);
            lock.unlock(self.id());
          }
          return true;
        });
  }

  @Test
  void excludesAndEndsOnEveryFairSchedule() {
    assertThat(takingTurns(self -> self).exhaustive().outcomes()).hasSize(1);
  }

  @Test
  void aWaitingProcessIsOvertakenAtMostOnce() {
    Explorer.of(
            2,
            self -> {
              Register<Boolean> waiting = self.register("waiting", false, RegisterCodecs.BOOLEAN);
              if (self.id() == 0) {
                new PetersonLock(afterWriteOf("polite", self, () -> waiting.write(true))).lock(0);
                waiting.write(false);
                new PetersonLock(self).unlock(0);
                return 0;
              }
              int overtaken = 0;
              for (int turn = 0; turn < 3; turn++) {
                new PetersonLock(self).lock(1);
                overtaken += waiting.read() ? 1 : 0;
                new PetersonLock(self).unlock(1);
              }
              return overtaken;
            })
        .atEnd(run -> assertThat(run.result(1).orElseThrow()).isLessThanOrEqualTo(1))
        .exhaustive();
  }

  @Test
  void aCrashBlocksTheOther() {
    assertThatThrownBy(() -> takingTurns(self -> self).crashes(Crashes.anywhere(1)).exhaustive())
        .isInstanceOf(Violation.class)
        .hasMessageStartingWith("STUCK");
  }

  @Test
  void failsWhenAReadCanPassEarlierWrites() {
    assertThatThrownBy(() -> takingTurns(StoreBuffer::new).mayGetStuck().exhaustive())
        .isInstanceOf(Violation.class)
        .hasStackTraceContaining("already inside");
  }

  @Test
  void takesSixStepsOnThreeRegistersAlone() {
    CountingMemory memory = new CountingMemory();
    PetersonLock lock = new PetersonLock(memory);

    assertThat(memory.stepsOf(() -> lock.lock(1))).isEqualTo(4);
    assertThat(memory.stepsOf(() -> lock.unlock(1))).isEqualTo(2);
    assertThat(memory.registers()).isEqualTo(3);
  }

  @Test
  void misuseIsRefused() {
    PetersonLock lock = new PetersonLock(Memory.local());
    lock.lock(0);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> lock.lock(2))
        .withMessageContaining("0 and 1");
    assertThatIllegalStateException()
        .isThrownBy(() -> lock.lock(0))
        .withMessageContaining("already");
    assertThatIllegalStateException()
        .isThrownBy(() -> lock.unlock(1))
        .withMessageContaining("does not hold");
  }

  private static Memory afterWriteOf(String watched, Memory memory, Runnable action) {
    return new ForwardingMemory(memory) {
      @Override
      protected <T> void write(String name, Register<T> register, T value) {
        register.write(value);
        if (name.equals(watched)) {
          action.run();
        }
      }
    };
  }

  /** A multicore without fences: a read of the other's flag does not wait for earlier writes. */
  private static final class StoreBuffer extends ForwardingMemory {
    private final List<Runnable> buffered = new ArrayList<>();
    private final String ownFlag;

    StoreBuffer(ExploredProcess self) {
      super(self);
      ownFlag = "interested/" + self.id();
    }

    @Override
    protected <T> void write(String name, Register<T> register, T value) {
      buffered.add(() -> register.write(value));
    }

    @Override
    protected <T> T read(String name, Register<T> register) {
      if (name.equals(ownFlag) || name.equals("polite")) {
        drain(); // A process always sees its own writes.
      }
      return register.read();
    }

    private void drain() {
      buffered.forEach(Runnable::run);
      buffered.clear();
    }
  }
}
