package io.quorate.bench.systems;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.Mutex;
import io.quorate.bench.driver.Nodes;
import io.quorate.bench.driver.Waits;
import io.quorate.bench.result.Contender;
import io.quorate.client.Versioned;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Starts each of the other systems for real, behind the delay proxies. */
class RivalsTest {
  private static final byte[] ONE = {1};
  private static final byte[] TWO = {2};

  /** The delay of the site only sets the timeouts, which a busy machine must not reach. */
  private static final Site SITE =
      new Site(
          List.of("-Xmx128m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"),
          Duration.ofMillis(150),
          Routing.ONE,
          "unused");

  @TempDir Path directory;

  @ParameterizedTest
  @EnumSource(names = {"ETCD", "ZOOKEEPER", "PAXOS"})
  void driverKeepsItsContractAndNothingIsLeft(Contender system) throws Exception {
    Recipe recipe = Recipe.of(system, SITE);
    assumeTrue(system != Contender.ETCD || recipe.obstacle().isEmpty(), "etcd is not installed");
    Path data = directory.resolve("data");
    List<ProcessHandle> processes;

    try (Nodes nodes = new Nodes(data, directory, Duration.ofMillis(1));
        Deployment deployment = recipe.start(nodes);
        Driver driver = deployment.connect(0)) {
      processes =
          IntStream.range(0, Nodes.COUNT)
              .mapToObj(n -> ProcessHandle.of(nodes.pid(n)).orElseThrow())
              .toList();
      assertThat(Waits.persist(() -> driver.get("/k"))).isEmpty();
      assertThat(deployment.leader()).isPresent();
      keepsKeys(driver);
      keepsObjects(driver);
      if (system.hasLock()) {
        handsItsLockOver(driver);
      }
    }

    assertThat(processes).noneMatch(ProcessHandle::isAlive);
    assertThat(data).doesNotExist();
  }

  private static void keepsKeys(Driver driver) {
    long first = driver.create("/k", ONE).join();
    assertThat(driver.get("/k").join()).contains(new Versioned(ONE, first));
    long second = driver.put("/k", TWO).join();
    assertThat(second).isGreaterThan(first);
    assertThat(driver.compareAndSet("/k", first, ONE).join().succeeded()).isFalse();
    assertThat(driver.peek("/k").join()).contains(new Versioned(TWO, second));
    assertThat(driver.compareAndSet("/k", second, ONE).join().succeeded()).isTrue();
    assertThat(driver.get("/k").join().orElseThrow().value()).isEqualTo(ONE);
    assertThat(driver.create("/k", TWO).join()).isGreaterThan(second);
  }

  private static void handsItsLockOver(Driver driver) throws Exception {
    try (Mutex first = driver.mutex("/l");
        Mutex second = driver.mutex("/l")) {
      OptionalLong earlier = first.acquire();
      FutureTask<OptionalLong> waiter =
          new FutureTask<>(
              () -> {
                OptionalLong token = second.acquire();
                second.release();
                return token;
              });
      new Thread(waiter).start();
      assertThatThrownBy(() -> waiter.get(200, MILLISECONDS)).isInstanceOf(TimeoutException.class);
      first.release();
      OptionalLong later = waiter.get();
      earlier.ifPresent(token -> assertThat(later.orElseThrow()).isGreaterThan(token));
    }
  }

  private static void keepsObjects(Driver driver) {
    Driver.Tally tally = driver.tally("/n");
    tally.create().join();
    assertThat(tally.read().join()).isZero();
    tally.increment().join();
    tally.increment().join();
    assertThat(tally.read().join()).isEqualTo(2);

    Driver.Digit digit = driver.digit("/d");
    digit.create().join();
    assertThat(digit.compareAndSet(1, 5).join()).isFalse();
    assertThat(digit.compareAndSet(0, 7).join()).isTrue();
    assertThat(digit.read().join()).isEqualTo(7);
  }
}
