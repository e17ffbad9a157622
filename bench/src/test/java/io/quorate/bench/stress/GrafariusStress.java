package io.quorate.bench.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.consensus.Grafarius;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LL_Result;

@JCStressTest
@State
@Outcome(
    id = {"commit a, adopt a", "adopt b, commit b"},
    expect = ACCEPTABLE,
    desc = "One committed, and the other took its value.")
@Outcome(
    id = {"adopt a, adopt a", "adopt b, adopt b", "adopt a, adopt b"},
    expect = ACCEPTABLE,
    desc = "They collided, and neither committed.")
@Outcome(expect = FORBIDDEN, desc = "A committed value was missed, or one was made up.")
public class GrafariusStress {
  private final Grafarius<String> grafarius =
      new Grafarius<>(Memory.local(), RegisterCodecs.STRING);

  @Actor
  public void first(LL_Result result) {
    result.r1 = describe(grafarius.adoptCommit(1, "a"));
  }

  @Actor
  public void second(LL_Result result) {
    result.r2 = describe(grafarius.adoptCommit(2, "b"));
  }

  private static String describe(Grafarius.Outcome<String> outcome) {
    return (outcome.committed() ? "commit " : "adopt ") + outcome.value();
  }
}
