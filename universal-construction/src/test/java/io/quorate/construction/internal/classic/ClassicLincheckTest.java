package io.quorate.construction.internal.classic;

import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import io.quorate.construction.LincheckCounter;
import io.quorate.construction.SharedObject;
import java.util.regex.Pattern;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.junit.jupiter.api.Test;

/** Covers what the explorer leaves out: the local registers, and the lending of participants. */
public class ClassicLincheckTest extends LincheckCounter {
  /**
   * Lincheck's time grows with the square of the objects that it tracks. These classes make most of
   * them and access no register, so each of their methods runs as one untraced step.
   */
  private static final Pattern UNTRACED =
      Pattern.compile(
          "java\\.util\\.(stream\\..*|ArrayList|BitSet|Comparator|List|Optional)"
              + "|io\\.quorate\\..*\\.(RegisterCodecs?|Memory|LocalMemory|ScopedMemory"
              + "|RecyclableMemory(\\$1)?)");

  public ClassicLincheckTest() {
    super(SharedObject.classic(0));
  }

  @Test
  void isLinearizableAndObstructionFree() {
    new ModelCheckingOptions()
        .sequentialSpecification(SequentialCounter.class)
        .checkObstructionFreedom(true)
        .addGuarantee(forClasses(name -> UNTRACED.matcher(name).matches()).allMethods().ignore())
        .loopIterationsBeforeThreadSwitch(100)
        .loopBound(500)
        .actorsBefore(0)
        .threads(2)
        .actorsPerThread(2)
        .actorsAfter(1)
        .iterations(3)
        .invocationsPerIteration(60)
        .check(getClass());
  }
}
