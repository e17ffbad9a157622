package io.quorate.bench.systems;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.quorate.bench.driver.BoundedWaits;
import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.Mutex;
import io.quorate.bench.driver.NodeProcesses;
import io.quorate.bench.result.SystemUnderTest;
import io.quorate.client.KeyValue;
import io.quorate.client.Versioned;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Starts each of the other systems for real, behind the delay proxies. */
class OtherSystemsTest {
  private static final byte[] ONE = {1};
  private static final byte[] TWO = {2};

  /** The delay here only sets the timeouts, which a busy machine must not reach. */
  private static final RunEnvironment ENVIRONMENT =
      new RunEnvironment(
          List.of("-Xmx128m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"),
          Duration.ofMillis(150),
          GatewayRouting.ONE,
          "unused");

  @TempDir Path directory;

  @ParameterizedTest
  @EnumSource(names = {"ETCD", "ZOOKEEPER", "PAXOS"})
  void driverKeepsItsContractAndNothingIsLeft(SystemUnderTest system) throws Exception {
    SystemLauncher launcher = SystemLauncher.of(system, ENVIRONMENT);
    assumeTrue(
        system != SystemUnderTest.ETCD || launcher.skipReason().isEmpty(), "etcd is not installed");
    Path data = directory.resolve("data");
    List<ProcessHandle> processes;

    try (NodeProcesses nodes = new NodeProcesses(data, directory, Duration.ofMillis(1));
        Deployment deployment = launcher.start(nodes);
        Driver driver = deployment.connect(0)) {
      processes =
          IntStream.range(0, NodeProcesses.COUNT)
              .mapToObj(n -> ProcessHandle.of(nodes.pid(n)).orElseThrow())
              .toList();
      assertThat(BoundedWaits.retry(() -> driver.get("/k"))).isEmpty();
      assertThat(deployment.leader()).isPresent();
      checkKeys(driver);
      checkObjects(driver);
      if (system.hasTransactions()) {
        checkConflictingUpdates(driver);
      }
      if (system.readsManyKeys()) {
        checkReadsOfManyKeys(driver);
      }
      if (system.hasLock()) {
        checkLockHandOver(driver);
      }
    }

    assertThat(processes).noneMatch(ProcessHandle::isAlive);
    assertThat(data).doesNotExist();
  }

  private static void checkKeys(Driver driver) {
    long first = driver.create("/k", ONE).join();
    assertThat(driver.get("/k").join()).contains(new Versioned(ONE, first));
    long second = driver.put("/k", TWO).join();
    assertThat(second).isGreaterThan(first);
    assertThat(driver.compareAndSet("/k", first, ONE).join().succeeded()).isFalse();
    assertThat(driver.getStale("/k").join()).contains(new Versioned(TWO, second));
    assertThat(driver.compareAndSet("/k", second, ONE).join().succeeded()).isTrue();
    assertThat(driver.get("/k").join().orElseThrow().value()).isEqualTo(ONE);
    assertThat(driver.create("/k", TWO).join()).isGreaterThan(second);
  }

  /** Each update swaps two values and adds one to each, so a lost conflict shows in both. */
  private static void checkConflictingUpdates(Driver driver) {
    List<String> keys = List.of("/t1", "/t2");
    driver.create("/t1", ONE).join();
    driver.create("/t2", TWO).join();
    UnaryOperator<List<byte[]>> change =
        old ->
            List.of(
                new byte[] {(byte) (old.get(1)[0] + 1)}, new byte[] {(byte) (old.get(0)[0] + 1)});
    Stream.generate(() -> driver.updateAll(keys, change))
        .limit(3)
        .toList()
        .forEach(CompletableFuture::join);
    assertThat(driver.get("/t1").join().orElseThrow().value()).containsExactly(5);
    assertThat(driver.get("/t2").join().orElseThrow().value()).containsExactly(4);
  }

  private static void checkReadsOfManyKeys(Driver driver) {
    Versioned first = new Versioned(ONE, driver.create("/p1", ONE).join());
    Versioned second = new Versioned(TWO, driver.create("/p2", TWO).join());
    assertThat(driver.list("/p").join())
        .containsExactly(new KeyValue.Entry("/p1", first), new KeyValue.Entry("/p2", second));
    assertThat(driver.getAll(List.of("/p2", "/p3", "/p1")).join())
        .containsExactly(Optional.of(second), Optional.empty(), Optional.of(first));
  }

  private static void checkLockHandOver(Driver driver) throws Exception {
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

  private static void checkObjects(Driver driver) {
    Driver.CounterHandle counter = driver.counter("/n");
    counter.create().join();
    assertThat(counter.read().join()).isZero();
    counter.increment().join();
    counter.increment().join();
    assertThat(counter.read().join()).isEqualTo(2);

    Driver.CasRegister register = driver.casRegister("/d");
    register.create().join();
    assertThat(register.compareAndSet(1, 5).join()).isFalse();
    assertThat(register.compareAndSet(0, 7).join()).isTrue();
    assertThat(register.read().join()).isEqualTo(7);
  }
}
