package io.quorate.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.stream.Collectors.joining;

import com.github.dockerjava.api.DockerClient;
import com.github.dockerjava.api.model.Bind;
import com.github.dockerjava.api.model.ContainerNetwork;
import com.github.dockerjava.api.model.PortBinding;
import com.github.dockerjava.api.model.Volume;
import io.quorate.client.internal.wire.Address;
import io.quorate.server.internal.node.Ports;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.Network;
import org.testcontainers.containers.wait.strategy.Wait;
import org.testcontainers.lifecycle.Startables;

/** Three nodes in containers of the real image, each with a volume and a port on loopback. */
final class ContainerCluster implements AutoCloseable {
  static final List<String> IDS = List.of("n1", "n2", "n3");

  private static final String CLUSTER = "n1=n1:7401,n2=n2:7401,n3=n3:7401";

  private final String image;
  private final DockerClient docker = DockerClientFactory.instance().client();
  private final Network network = Network.newNetwork();
  private final Map<String, Address> published = new HashMap<>();
  private final Map<String, GenericContainer<?>> nodes = new HashMap<>();
  private final List<String> volumes = new ArrayList<>();

  ContainerCluster(String image) {
    this.image = image;
    // Fixed ports, because Docker would draw new ones for a container that returns.
    IDS.forEach(id -> published.put(id, Ports.free()));
  }

  /** Returns once the image's own health check passes in all of them. */
  void start() {
    IDS.forEach(id -> nodes.put(id, onNewVolume(id)));
    // None is healthy until all have started.
    Startables.deepStart(nodes.values()).orTimeout(3, MINUTES).join();
  }

  Address address(String id) {
    return published.get(id);
  }

  String endpoints() {
    return IDS.stream().map(id -> address(id).toString()).collect(joining(","));
  }

  void cut(String id) {
    docker
        .disconnectFromNetworkCmd()
        .withNetworkId(network.getId())
        .withContainerId(containerOf(id))
        .exec();
  }

  void reconnect(String id) {
    docker
        .connectToNetworkCmd()
        .withNetworkId(network.getId())
        .withContainerId(containerOf(id))
        .withContainerNetwork(new ContainerNetwork().withAliases(id))
        .exec();
  }

  void pause(String id) {
    docker.pauseContainerCmd(containerOf(id)).exec();
  }

  void resume(String id) {
    docker.unpauseContainerCmd(containerOf(id)).exec();
  }

  /** Kills the node, and returns once its successor, on an empty volume, is healthy. */
  void replace(String id) {
    nodes.get(id).stop();
    nodes.put(id, onNewVolume(id));
    nodes.get(id).start();
  }

  /** The incarnation that is recorded in the identity file on the node's volume. */
  String incarnation(String id) {
    String identity =
        nodes
            .get(id)
            .copyFileFromContainer(
                "/var/lib/quorate/identity", in -> new String(in.readAllBytes(), UTF_8));
    return identity
        .lines()
        .filter(line -> line.startsWith("incarnation"))
        .findFirst()
        .orElseThrow();
  }

  @Override
  public void close() {
    nodes.values().forEach(GenericContainer::stop);
    volumes.forEach(volume -> docker.removeVolumeCmd(volume).exec());
    network.close();
  }

  private String containerOf(String id) {
    return nodes.get(id).getContainerId();
  }

  private GenericContainer<?> onNewVolume(String id) {
    String volume = docker.createVolumeCmd().exec().getName();
    volumes.add(volume);
    return new GenericContainer<>(image)
        .withImagePullPolicy(name -> false)
        .withNetwork(network)
        .withNetworkAliases(id)
        .withEnv("QUORATE_ID", id)
        .withEnv("QUORATE_CLUSTER", CLUSTER)
        .withEnv("QUORATE_INSECURE", "true")
        .withEnv("QUORATE_JAVA_OPTS", "-Xmx256m -XX:TieredStopAtLevel=1")
        .withCreateContainerCmdModifier(
            create ->
                create
                    .getHostConfig()
                    .withBinds(new Bind(volume, new Volume("/var/lib/quorate")))
                    .withPortBindings(PortBinding.parse(address(id) + ":7401")))
        .withLogConsumer(
            frame ->
                frame.getUtf8String().lines().forEach(line -> System.out.println(id + ": " + line)))
        .waitingFor(Wait.forHealthcheck().withStartupTimeout(Duration.ofMinutes(2)));
  }
}
