package io.quorate.bench.micro;

import io.quorate.bench.micro.Implementation.Shared;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.BenchmarkParams;

/** All threads call one object, and do nothing in between. */
@State(Scope.Benchmark)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(
    value = 1,
    jvmArgsAppend = {"-Xms256m", "-Xmx256m", "-XX:+AlwaysPreTouch"})
@Warmup(iterations = 3, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 500, timeUnit = TimeUnit.MILLISECONDS)
public class SharedObjectBenchmark {
  @Param public Implementation contender;

  private Shared<Long> counter;
  private Shared<Map<String, Long>> map;

  @Setup
  public void share(BenchmarkParams params) {
    counter = contender.share(0L, n -> n + 1);
    map = contender.share(Map.of("a", 0L, "b", 0L, "c", 0L, "d", 0L), SharedObjectBenchmark::bump);
    if (params.getBenchmark().endsWith("read")) {
      counter.update(); // So that reads do not find the initial state.
    }
  }

  @Benchmark
  public Long counter() {
    return counter.update();
  }

  @Benchmark
  public Map<String, Long> map() {
    return map.update();
  }

  @Benchmark
  public Long read() {
    return counter.read();
  }

  private static Map<String, Long> bump(Map<String, Long> before) {
    Map<String, Long> after = new HashMap<>(before);
    after.merge("c", 1L, Long::sum);
    return Map.copyOf(after);
  }
}
