package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.quorate.client.Quorate;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.testcontainers.DockerClientFactory;

/**
 * Faults that only a container engine can cause, on the image that {@code -Dquorate.image} names.
 */
@Timeout(value = 8, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ContainerClusterTest {
  private static final String IMAGE = System.getProperty("quorate.image", "");
  private static final Duration TIMEOUT = Duration.ofMillis(1500);
  private static final int CALLS_OF_PROGRESS = 30;
  private static final int OLD_KEYS = 50;

  private final RoundHistories histories = new RoundHistories("containers");
  private final List<RecordingClient> sdks = new ArrayList<>();
  private final Map<String, RecordingClient> gateways = new HashMap<>();
  private final List<LoadThread> loads = new ArrayList<>();

  @BeforeEach
  @Timeout(value = 1, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void needsAnImageAndAnEngine() {
    // An image that happens to be on the machine may hold older code, so it has to be named.
    skipUnless(!IMAGE.isEmpty(), "build the image, and pass -Dquorate.image=NAME");
    skipUnless(DockerClientFactory.instance().isDockerAvailable(), "no Docker engine answers");
    var images = DockerClientFactory.instance().client().listImagesCmd().withReferenceFilter(IMAGE);
    skipUnless(!images.exec().isEmpty(), "the engine has no image " + IMAGE);
  }

  @Test
  void historiesAreLinearizableThroughACutAPauseAndALostVolume() throws IOException {
    try (ContainerCluster nodes = new ContainerCluster(IMAGE)) {
      nodes.start();
      try (Quorate quorate = Quorate.connect(nodes.endpoints())) {
        for (int key = 0; key < OLD_KEYS; key++) {
          quorate.withTimeout(Await.TIMEOUT).counter("old/" + key).add(key + 1);
        }
      }
      try {
        startClients(nodes);
        injectFaults(nodes);
      } finally {
        stopClients();
      }
      readEverything(nodes);
    }
    histories.assertLinearizable(Files.createDirectories(Path.of("target", "containers")));
    histories.assertStaleReadWouldShow();
    System.out.println("linearizable, " + histories.outcomes());
  }

  private void injectFaults(ContainerCluster nodes) {
    expectAllToGoOn();

    nodes.cut("n1");
    expectOutageOf("n1");
    nodes.reconnect("n1");
    expectAllToGoOn();

    nodes.pause("n2");
    expectOutageOf("n2");
    nodes.resume("n2");
    expectAllToGoOn();

    String before = nodes.incarnation("n3");
    nodes.replace("n3");
    assertThat(nodes.incarnation("n3")).isNotEqualTo(before);
    expectAllToGoOn();

    // From here on there is no majority without the new node's vote.
    nodes.cut("n2");
    expectOutageOf("n2");
  }

  private void readEverything(ContainerCluster nodes) {
    try (Quorate quorate = Quorate.connect(nodes.endpoints())) {
      Quorate longDeadline = quorate.withTimeout(Await.TIMEOUT);
      for (int key = 0; key < OLD_KEYS; key++) {
        assertThat(longDeadline.counter("old/" + key).add(0)).isEqualTo(key + 1);
      }
      RecordingClient last = new RecordingClient("last", new SdkApi(longDeadline), histories);
      for (ChaosWorkload workload : ChaosWorkload.values()) {
        histories.keysOf(workload).forEach(key -> workload.read(last, key));
      }
    }
  }

  private void startClients(ContainerCluster nodes) {
    for (String name : List.of("left", "right")) {
      ClusterApi api = new SdkApi(Quorate.connect(nodes.endpoints()).withTimeout(TIMEOUT));
      sdks.add(new RecordingClient(name, api, histories));
    }
    for (String id : ContainerCluster.IDS) {
      gateways.put(
          id, new RecordingClient(id, new GatewayApi(nodes.address(id), TIMEOUT), histories));
    }
    for (RecordingClient client : everyone()) {
      Random random = new Random(loads.size());
      loads.add(new LoadThread(client.name(), () -> client.callOnce(random)));
    }
  }

  private void stopClients() {
    try {
      loads.forEach(LoadThread::stop);
      loads.forEach(LoadThread::close);
    } finally {
      everyone().forEach(client -> client.api().close());
    }
  }

  private List<RecordingClient> everyone() {
    List<RecordingClient> all = new ArrayList<>(sdks);
    all.addAll(gateways.values());
    return all;
  }

  private void expectAllToGoOn() {
    everyone().forEach(this::expectProgress);
  }

  /** The node's own gateway client must get errors, and every other client must make progress. */
  private void expectOutageOf(String id) {
    RecordingClient hit = gateways.get(id);
    expect(hit, RecordingClient::errors, 2, "gets errors");
    everyone().stream().filter(client -> !client.equals(hit)).forEach(this::expectProgress);
  }

  private void expectProgress(RecordingClient client) {
    expect(client, RecordingClient::successes, CALLS_OF_PROGRESS, "goes on");
  }

  private void expect(
      RecordingClient client, ToLongFunction<RecordingClient> count, int more, String what) {
    long goal = count.applyAsLong(client) + more;
    Await.until(
        "client " + client.name() + " " + what,
        () -> {
          loads.forEach(LoadThread::rethrow);
          return count.applyAsLong(client) >= goal;
        });
  }

  /** Maven counts skipped tests, and does not say why. */
  private static void skipUnless(boolean condition, String why) {
    if (!condition) {
      System.out.println("Skipping the tests in containers: " + why + ". See docs/deploy.md.");
    }
    assumeTrue(condition, why);
  }
}
