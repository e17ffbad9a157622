package io.quorate.construction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What holds for both constructions in one JVM. */
class SharedObjectTest {
  static List<SharedObject<Integer>> counters() {
    return List.of(SharedObject.local(0), SharedObject.classic(0));
  }

  @ParameterizedTest
  @MethodSource("counters")
  void anOperationThatThrowsFailsThatCallAlone(SharedObject<Integer> counter) {
    Supplier<Integer> increment = () -> counter.invoke(n -> Transition.to(n + 1, n));
    assertThat(increment.get()).isZero();
    RuntimeException refusal = new IllegalArgumentException("no");

    assertThatThrownBy(
            () ->
                counter.invoke(
                    n -> {
                      throw refusal;
                    }))
        .isSameAs(refusal);

    assertThat(increment.get()).isEqualTo(1);
    assertThat(CompletableFuture.supplyAsync(increment, task -> new Thread(task).start()).join())
        .isEqualTo(2);
  }
}
