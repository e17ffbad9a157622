package io.quorate.primitives;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Optional;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class MemoryTest {
  private final Memory memory = Memory.local();

  @Test
  void oneNameIsOneRegister() {
    memory.scope("a").scope("b").register("x", 0, RegisterCodecs.INT).write(7);

    assertThat(memory.register("a/b/x", 0, RegisterCodecs.INT).read()).isEqualTo(7);
    assertThat(memory.scope("a").register("x", 0, RegisterCodecs.INT).read()).isZero();
    assertThat(Memory.local().register("a/b/x", 0, RegisterCodecs.INT).read()).isZero();
  }

  @Test
  void arraysHaveNoLastIndex() {
    for (int index : new int[] {0, 63, 64, Integer.MAX_VALUE}) {
      RegisterArray<Integer> array = memory.array("a", -1, RegisterCodecs.INT);
      assertThat(array.at(index).read()).isEqualTo(-1);
      array.at(index).write(index);
      assertThat(memory.array("a", -1, RegisterCodecs.INT).at(index).read()).isEqualTo(index);
    }
  }

  @Test
  void pollReturnsTheFirstValueThatAnAttemptGives() {
    Register<Integer> tries = memory.register("tries", 0, RegisterCodecs.INT);

    int value =
        memory
            .scope("s")
            .poll(
                () -> {
                  tries.write(tries.read() + 1);
                  return Optional.of(tries.read()).filter(n -> n >= 6);
                });

    assertThat(value).isEqualTo(6);
  }

  @Test
  void identitiesDifferAcrossScopes() {
    assertThat(LongStream.range(0, 100).map(i -> memory.scope("s" + i).newIdentity()))
        .doesNotHaveDuplicates();
  }

  @Test
  void badNamesAreRefusedWithTheReason() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> memory.scope(""))
        .withMessageContaining("empty");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> memory.register("a\0", 0, RegisterCodecs.INT))
        .withMessageContaining("NUL");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> memory.scope("é".repeat(99)).register("x", 0, RegisterCodecs.INT))
        .withMessageContaining("under 200 bytes");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> memory.array("a", 0, RegisterCodecs.INT).at(-1))
        .withMessageContaining("negative");
  }

  @Test
  void aRegisterKeepsItsType() {
    memory.register("x", 0, RegisterCodecs.INT);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> memory.register("x", "", RegisterCodecs.STRING))
        .withMessage("the register x holds int, not string");
  }
}
