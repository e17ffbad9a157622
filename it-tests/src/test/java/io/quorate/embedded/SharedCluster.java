package io.quorate.embedded;

import io.quorate.client.Quorate;
import io.quorate.client.contract.Contract;
import io.quorate.client.contract.Fixtures;
import io.quorate.server.EmbeddedCluster;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;

/**
 * Starts three embedded nodes that the tests of one class share. Each test must use names of its
 * own.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class SharedCluster implements Contract {
  static final Duration TIMEOUT = Fixtures.TIMEOUT;

  EmbeddedCluster cluster;
  Quorate quorate;

  @BeforeAll
  void startCluster() {
    cluster = EmbeddedCluster.start(3);
    quorate = connect();
  }

  @AfterAll
  void stopCluster() {
    quorate.close();
    cluster.close();
  }

  @Override
  public Quorate quorate() {
    return quorate;
  }

  @Override
  public Quorate connect() {
    return Quorate.builder(cluster.endpoints()).timeout(TIMEOUT).connect();
  }

  static byte[] bytes(String text) {
    return Fixtures.bytes(text);
  }

  static byte[] randomBytes(int length, long seed) {
    return Fixtures.randomBytes(length, seed);
  }

  static void await(CountDownLatch latch) {
    Fixtures.await(latch);
  }
}
