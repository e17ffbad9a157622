package io.quorate.primitives.collections;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ListSetLincheckTest {
  @ParameterizedTest
  @ValueSource(classes = {CoarseLocked.class, LockCoupling.class, Lazy.class})
  void isLinearizable(Class<?> subject) {
    new ModelCheckingOptions()
        .sequentialSpecification(SequentialSet.class)
        .minimizeFailedScenario(false)
        .actorsBefore(0)
        .threads(2)
        .actorsPerThread(3)
        .actorsAfter(3)
        .iterations(12)
        .invocationsPerIteration(80)
        .check(subject);
  }

  /** Starts with neighbours in the set, since those are what concurrent changes can lose. */
  @Param(name = "element", gen = IntGen.class, conf = "1:3")
  public abstract static class Subject {
    private final ListSet<Integer> set;

    Subject(ListSet<Integer> set) {
      this.set = set;
      set.insert(1);
      set.insert(2);
    }

    @Operation
    public boolean insert(@Param(name = "element") int element) {
      return set.insert(element);
    }

    @Operation
    public boolean remove(@Param(name = "element") int element) {
      return set.remove(element);
    }

    @Operation
    public boolean contains(@Param(name = "element") int element) {
      return set.contains(element);
    }
  }

  public static class CoarseLocked extends Subject {
    public CoarseLocked() {
      super(ListSet.<Integer>coarseLocked());
    }
  }

  public static class LockCoupling extends Subject {
    public LockCoupling() {
      super(ListSet.<Integer>lockCoupling());
    }
  }

  public static class Lazy extends Subject {
    public Lazy() {
      super(ListSet.<Integer>lazy());
    }
  }

  public static class SequentialSet {
    private final Set<Integer> set = new TreeSet<>(List.of(1, 2));

    public boolean insert(int element) {
      return set.add(element);
    }

    public boolean remove(int element) {
      return set.remove(element);
    }

    public boolean contains(int element) {
      return set.contains(element);
    }
  }
}
