package io.quorate.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Quorate;
import io.quorate.server.EmbeddedCluster;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;

/** Three embedded nodes for the tests of one class, each of which keeps to names of its own. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class SharedCluster {
  /** Long, so that a busy machine fails no test. */
  static final Duration PATIENCE = Duration.ofSeconds(60);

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

  Quorate connect() {
    return Quorate.builder(cluster.endpoints()).timeout(PATIENCE).connect();
  }

  static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  static byte[] randomBytes(int length, long seed) {
    byte[] bytes = new byte[length];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }

  static void await(CountDownLatch latch) {
    try {
      assertThat(latch.await(PATIENCE.toSeconds(), SECONDS)).isTrue();
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }
}
