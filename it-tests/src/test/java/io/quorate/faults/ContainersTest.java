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

/** Faults that only an engine can cause, on the image that {@code -Dquorate.image} names. */
@Timeout(value = 8, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ContainersTest {
  private static final String IMAGE = System.getProperty("quorate.image", "");
  private static final Duration TIMEOUT = Duration.ofMillis(1500);
  private static final int CALLS_OF_PROGRESS = 30;
  private static final int OLD_KEYS = 50;

  private final Journal journal = new Journal("containers");
  private final List<Actor> sdks = new ArrayList<>();
  private final Map<String, Actor> gateways = new HashMap<>();
  private final List<Load> loads = new ArrayList<>();

  @BeforeEach
  @Timeout(value = 1, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void needsAnImageAndAnEngine() {
    // An image that merely lies about may be of older code, so it has to be named.
    skipUnless(!IMAGE.isEmpty(), "build the image, and pass -Dquorate.image=NAME");
    skipUnless(DockerClientFactory.instance().isDockerAvailable(), "no Docker engine answers");
    var images = DockerClientFactory.instance().client().listImagesCmd().withReferenceFilter(IMAGE);
    skipUnless(!images.exec().isEmpty(), "the engine has no image " + IMAGE);
  }

  @Test
  void historiesAreLinearizableThroughACutAPauseAndALostVolume() throws IOException {
    try (Containers nodes = new Containers(IMAGE)) {
      nodes.start();
      try (Quorate quorate = Quorate.connect(nodes.endpoints())) {
        for (int key = 0; key < OLD_KEYS; key++) {
          quorate.withTimeout(Await.PATIENCE).counter("old/" + key).add(key + 1);
        }
      }
      try {
        startClients(nodes);
        strike(nodes);
      } finally {
        stopClients();
      }
      readEverything(nodes);
    }
    journal.assertLinearizable(Files.createDirectories(Path.of("target", "containers")));
    journal.assertStaleReadWouldShow();
    System.out.println("linearizable, " + journal.outcomes());
  }

  private void strike(Containers nodes) {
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

  private void readEverything(Containers nodes) {
    try (Quorate quorate = Quorate.connect(nodes.endpoints())) {
      Quorate patient = quorate.withTimeout(Await.PATIENCE);
      for (int key = 0; key < OLD_KEYS; key++) {
        assertThat(patient.counter("old/" + key).add(0)).isEqualTo(key + 1);
      }
      Actor last = new Actor("last", new SdkDoor(patient), journal);
      for (Workload workload : Workload.values()) {
        journal.keysOf(workload).forEach(key -> workload.read(last, key));
      }
    }
  }

  private void startClients(Containers nodes) {
    for (String name : List.of("left", "right")) {
      Door door = new SdkDoor(Quorate.connect(nodes.endpoints()).withTimeout(TIMEOUT));
      sdks.add(new Actor(name, door, journal));
    }
    for (String id : Containers.IDS) {
      gateways.put(id, new Actor(id, new GatewayDoor(nodes.address(id), TIMEOUT), journal));
    }
    for (Actor actor : everyone()) {
      Random random = new Random(loads.size());
      loads.add(new Load(actor.name(), () -> actor.step(random)));
    }
  }

  private void stopClients() {
    try {
      loads.forEach(Load::stop);
      loads.forEach(Load::close);
    } finally {
      everyone().forEach(actor -> actor.door().close());
    }
  }

  private List<Actor> everyone() {
    List<Actor> all = new ArrayList<>(sdks);
    all.addAll(gateways.values());
    return all;
  }

  private void expectAllToGoOn() {
    everyone().forEach(this::expectProgress);
  }

  /** The node's own client shows that the fault has hit, and no other client is stopped by it. */
  private void expectOutageOf(String id) {
    Actor hit = gateways.get(id);
    expect(hit, Actor::errors, 2, "gets errors");
    everyone().stream().filter(actor -> !actor.equals(hit)).forEach(this::expectProgress);
  }

  private void expectProgress(Actor actor) {
    expect(actor, Actor::successes, CALLS_OF_PROGRESS, "goes on");
  }

  private void expect(Actor actor, ToLongFunction<Actor> count, int more, String what) {
    long goal = count.applyAsLong(actor) + more;
    Await.until(
        "client " + actor.name() + " " + what,
        () -> {
          loads.forEach(Load::rethrow);
          return count.applyAsLong(actor) >= goal;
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
