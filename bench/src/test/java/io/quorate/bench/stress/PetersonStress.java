package io.quorate.bench.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE_INTERESTING;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.quorate.primitives.Memory;
import io.quorate.primitives.mutex.PetersonLock;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/** The same lock guards a plain counter, on atomic registers and on weaker ones. */
public final class PetersonStress {
  private PetersonStress() {}

  @JCStressTest
  @State
  @Outcome(
      id = {"1, 2", "2, 1"},
      expect = ACCEPTABLE,
      desc = "They took turns.")
  @Outcome(expect = FORBIDDEN, desc = "Both were inside.")
  public static class Atomic {
    private final GuardedCounter counter = new GuardedCounter(Memory.local());

    @Actor
    public void first(II_Result result) {
      result.r1 = counter.increment(0);
    }

    @Actor
    public void second(II_Result result) {
      result.r2 = counter.increment(1);
    }
  }

  /** Broken on purpose. Its interesting outcome shows that the test above can fail. */
  @JCStressTest
  @State
  @Outcome(
      id = {"1, 2", "2, 1"},
      expect = ACCEPTABLE,
      desc = "They took turns.")
  @Outcome(id = "1, 1", expect = ACCEPTABLE_INTERESTING, desc = "Both were inside.")
  public static class ReleaseAcquire {
    private final GuardedCounter counter = new GuardedCounter(new ReleaseAcquireMemory());

    @Actor
    public void first(II_Result result) {
      result.r1 = counter.increment(0);
    }

    @Actor
    public void second(II_Result result) {
      result.r2 = counter.increment(1);
    }
  }

  private static final class GuardedCounter {
    private final PetersonLock lock;
    private int count;

    GuardedCounter(Memory memory) {
      lock = new PetersonLock(memory);
    }

    int increment(int me) {
      lock.lock(me);
      int counted = ++count;
      lock.unlock(me);
      return counted;
    }
  }
}
