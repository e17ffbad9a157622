package io.quorate.construction.internal.classic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterCodecs;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ClassicObjectTest {
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final SharedObject<Integer> counter = SharedObject.classic(0);

  @AfterEach
  void stopThreads() {
    threads.shutdownNow();
  }

  private int increment() {
    return counter.invoke(n -> Transition.to(n + 1, n));
  }

  @Test
  void eightThreadsGetEachNumberOnce() throws Exception {
    Callable<List<Integer>> task = () -> Stream.generate(this::increment).limit(2_000).toList();
    List<Integer> numbers = new ArrayList<>();

    for (Future<List<Integer>> share :
        threads.invokeAll(Stream.generate(() -> task).limit(8).toList())) {
      assertThat(share.get()).isSorted();
      numbers.addAll(share.get());
    }

    assertThat(numbers.stream().sorted().toList())
        .isEqualTo(IntStream.range(0, 16_000).boxed().toList());
  }

  @Test
  void aThreadPausedInAnUpdateBlocksNobody() throws Exception {
    CompletableFuture<Boolean> paused = new CompletableFuture<>();
    CompletableFuture<Boolean> resumed = new CompletableFuture<>();
    Future<Integer> slow =
        threads.submit(
            () ->
                counter.invoke(
                    n -> {
                      paused.complete(true);
                      resumed.join();
                      return Transition.to(n + 1, n);
                    }));
    paused.join();

    IntStream.range(0, 100).forEach(n -> assertThat(increment()).isEqualTo(n));
    resumed.complete(true);

    assertThat(slow.get()).isEqualTo(100);
    assertThat(counter.read()).isEqualTo(101);
  }

  @Test
  void anOperationThatReturnsNullFailsThatCallAlone() {
    increment();
    assertThatNullPointerException()
        .isThrownBy(() -> counter.invoke(n -> null))
        .withMessageContaining("instead of a Transition");
    assertThat(increment()).isEqualTo(1);
  }

  @Test
  void aResultMayBeNullButAStateMayNot() {
    String result = counter.invoke(n -> Transition.to(n + 1, null));

    assertThat(result).isNull();
    assertThatNullPointerException().isThrownBy(() -> SharedObject.classic(null));
  }

  @Test
  void aStateThatTheCodecRefusesHasNoEffect() {
    Codec<String> digits =
        RegisterCodecs.mapped(RegisterCodecs.INT, Integer::parseInt, String::valueOf);
    ClassicObject<String> number = ClassicObject.open(Memory.local(), "1", digits);

    assertThatThrownBy(() -> AppendLog.append(number, "x"))
        .isInstanceOf(NumberFormatException.class);
    assertThat(AppendLog.append(number, "2")).isEqualTo("1");
  }

  @Test
  void aDecisionIsNeverDecodedAsAnotherType() {
    byte[] bytes =
        LapDecision.codec(RegisterCodecs.STRING)
            .encode(new LapDecision<>(new RacingPosition(new Lap(1, 0), 1), 7, "four"));

    assertThatThrownBy(() -> LapDecision.codec(RegisterCodecs.INT).decode(bytes))
        .hasMessage("the object holds string, not int");
  }

  @Test
  void aClosedHandleRefusesCalls() {
    ClassicObject<String> log = AppendLog.open(Memory.local());
    log.close();

    assertThatIllegalStateException().isThrownBy(log::read).withMessageContaining("closed");
  }
}
