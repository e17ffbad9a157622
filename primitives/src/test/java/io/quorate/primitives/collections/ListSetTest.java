package io.quorate.primitives.collections;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ListSetTest {
  static List<ListSet<Key>> sets() {
    return List.of(ListSet.<Key>coarseLocked(), ListSet.<Key>lockCoupling(), ListSet.<Key>lazy());
  }

  @ParameterizedTest
  @MethodSource("sets")
  void agreesWithATreeSet(ListSet<Key> set) {
    Set<Key> model = new TreeSet<>();
    Random random = new Random(1);
    for (int i = 0; i < 5_000; i++) {
      Key key = new Key(random.nextInt(30));
      switch (random.nextInt(3)) {
        case 0 -> assertThat(set.insert(key)).isEqualTo(model.add(key));
        case 1 -> assertThat(set.remove(key)).isEqualTo(model.remove(key));
        default -> assertThat(set.contains(key)).isEqualTo(model.contains(key));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("sets")
  void badElementsFailTheirCallAndLeaveNoLockHeld(ListSet<Key> set) {
    set.insert(new Key(1));
    Key incomparable =
        new Key(
            2,
            () -> {
              throw new IllegalStateException();
            });

    assertThatNullPointerException().isThrownBy(() -> set.insert(null)).withMessage("element");
    assertThatIllegalStateException().isThrownBy(() -> set.insert(incomparable));

    assertThat(onAnotherThread(() -> set.remove(new Key(1)))).isTrue();
  }

  @Test
  void theLazyListAnswersContainsWhileARemovalHoldsItsLock() {
    ListSet<Key> set = ListSet.lazy();
    set.insert(new Key(1));
    List<Boolean> answers = new ArrayList<>();

    set.remove(new Key(1, () -> answers.add(onAnotherThread(() -> set.contains(new Key(1))))));

    // One comparison in the search, and one under the lock.
    assertThat(answers).containsExactly(true, true);
  }

  private static boolean onAnotherThread(BooleanSupplier call) {
    return CompletableFuture.supplyAsync(call::getAsBoolean, task -> new Thread(task).start())
        .join();
  }

  /** Runs a hook whenever an element of the list is compared with it. */
  record Key(int value, Runnable onCompare) implements Comparable<Key> {
    Key(int value) {
      this(value, () -> {});
    }

    @Override
    public int compareTo(Key other) {
      other.onCompare.run();
      return Integer.compare(value, other.value);
    }
  }
}
