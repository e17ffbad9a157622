package io.quorate.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.ClassicHandle;
import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.client.UnavailableException;
import io.quorate.client.WrongTypeException;
import io.quorate.construction.Transition;
import io.quorate.primitives.Memory;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The classic construction on real nodes. Faults and contention are tested in the simulator. */
class ClassicTest extends SharedCluster {
  @Test
  void handlesShareOneObjectThroughBlockingAndAsyncCalls() {
    try (Quorate other = connect();
        ClassicHandle<Long> mine = quorate.classicObject("sum", 0L, Codecs.longs());
        ClassicHandle<Long> theirs = other.classicObject("sum", 0L, Codecs.longs())) {
      List<CompletableFuture<Long>> calls =
          Stream.of(mine, theirs, mine, theirs)
              .map(handle -> handle.invokeAsync(n -> Transition.to(n + 1, n)))
              .toList();
      assertThat(calls).map(CompletableFuture::join).containsExactlyInAnyOrder(0L, 1L, 2L, 3L);
      assertThat(theirs.read()).isEqualTo(4);
    }
  }

  @Test
  void nameKeepsItsConstruction() {
    try (ClassicHandle<Long> classic = quorate.classicObject("first", 0L, Codecs.longs());
        ClassicHandle<Long> late = quorate.classicObject("second", 0L, Codecs.longs())) {
      classic.invoke(n -> Transition.to(1L, n));
      quorate.object("second", 0L, Codecs.longs()).invoke(n -> Transition.to(1L, n));
      assertThatThrownBy(quorate.object("first", 0L, Codecs.longs())::read)
          .isInstanceOf(WrongTypeException.class);
      assertThatThrownBy(late::read).isInstanceOf(WrongTypeException.class);
    }
  }

  @Test
  void stateMayFillTheLimitAndNoMore() {
    try (ClassicHandle<byte[]> object =
        quorate.classicObject("large", new byte[0], Codecs.bytes())) {
      object.invoke(old -> Transition.to(new byte[1 << 20], 0));
      assertThatIllegalArgumentException()
          .isThrownBy(() -> object.invoke(old -> Transition.to(new byte[old.length + 1], 0)))
          .withMessageContaining("too large");
      assertThat(object.read().length).isEqualTo(1 << 20);
    }
  }

  @Test
  void waitInAMemoryEndsByTheDeadline() {
    Memory memory = quorate.withTimeout(Duration.ofMillis(100)).memory("m");
    assertThatThrownBy(() -> memory.await(() -> false)).isInstanceOf(UnavailableException.class);
  }
}
