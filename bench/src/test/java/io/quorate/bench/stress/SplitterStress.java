package io.quorate.bench.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.quorate.primitives.Memory;
import io.quorate.primitives.consensus.Splitter;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LL_Result;

@JCStressTest
@State
@Outcome(
    id = {"STOP, STOP", "RIGHT, RIGHT", "DOWN, DOWN"},
    expect = FORBIDDEN,
    desc = "Both went the same way.")
@Outcome(expect = ACCEPTABLE, desc = "They were split.")
public class SplitterStress {
  private final Splitter splitter = new Splitter(Memory.local());

  @Actor
  public void first(LL_Result result) {
    result.r1 = splitter.split(1);
  }

  @Actor
  public void second(LL_Result result) {
    result.r2 = splitter.split(2);
  }
}
