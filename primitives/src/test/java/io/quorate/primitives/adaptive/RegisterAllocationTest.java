package io.quorate.primitives.adaptive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.adaptive.RegisterAllocation.OwnRegister;
import io.quorate.primitives.explorer.CountingMemory;
import io.quorate.primitives.explorer.Crashes;
import io.quorate.primitives.explorer.ExploredCall;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.Run;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RegisterAllocationTest {
  @Test
  void aCollectFindsEachEarlierWriteInARegisterOfItsOwn() {
    Explorer.of(
            3,
            self -> {
              RegisterAllocation<Integer> all = new RegisterAllocation<>(self, RegisterCodecs.INT);
              OwnRegister<Integer> mine = all.allocate();
              self.call(
                  "write",
                  () -> {
                    mine.write(self.id());
                    return mine.name();
                  });
              self.call("collect", all::collect);
              return true;
            })
        .crashes(Crashes.anywhere(1))
        .atEnd(RegisterAllocationTest::check)
        .seeded(1, 100);
  }

  private static void check(Run<Boolean> run) {
    for (ExploredCall collect : run.calls()) {
      for (ExploredCall write : run.calls()) {
        if (collect.result() instanceof Map<?, ?> found
            && write.label().equals("write")
            && write.precedes(collect)) {
          assertThat(found.get(write.result())).isEqualTo(write.process());
        }
      }
    }
  }

  @Test
  void onceAllocatedARegisterTakesOneStep() {
    CountingMemory memory = new CountingMemory();
    RegisterAllocation<String> all = new RegisterAllocation<>(memory, RegisterCodecs.STRING);
    all.allocate();
    OwnRegister<String> mine = all.allocate();

    assertThat(memory.stepsOf(() -> mine.write("a"))).isEqualTo(1);
    assertThat(memory.stepsOf(() -> assertThat(all.read(mine.name())).contains("a"))).isEqualTo(1);
    assertThat(memory.registers()).as("4k + 1, and two that stay empty").isEqualTo(4 * 2 + 3);
    assertThat(all.collect()).isEqualTo(Map.of(2, "a"));
  }

  @Test
  void thereIsNothingToReadAtFirst() {
    RegisterAllocation<String> all =
        new RegisterAllocation<>(Memory.local(), RegisterCodecs.STRING);

    assertThat(all.collect()).isEmpty();
    assertThat(all.read(1)).isEmpty();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> all.read(0))
        .withMessageContaining("names start at 1");
  }
}
