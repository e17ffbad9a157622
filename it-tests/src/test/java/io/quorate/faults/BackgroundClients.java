package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Metadata;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.stub.MetadataUtils;
import io.quorate.client.Quorate;
import io.quorate.client.internal.security.Credentials;
import io.quorate.client.internal.wire.Address;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * The clients that keep making calls during an operator's procedure: two SDK clients, and one
 * client of the gateway on db1.
 */
final class BackgroundClients implements AutoCloseable {
  private static final Duration THINK_TIME = Duration.ofMillis(10);

  private final OperatorShell shell;
  private final RoundHistories histories = new RoundHistories("users");
  private final TrackedWrites earlier = new TrackedWrites("earlier/", 1000);
  private final List<RecordingClient> sdks;
  private final RecordingClient gateway;
  private final List<RecordingClient> allClients = new ArrayList<>();
  private final List<LoadThread> loads = new ArrayList<>();

  BackgroundClients(OperatorShell shell) {
    this.shell = shell;
    try (Quorate quorate = shell.connect()) {
      earlier.writeAtOnce(quorate, 100);
    }
    sdks =
        Stream.of("left", "right")
            .map(name -> new RecordingClient(name, new SdkApi(shell.connect()), histories))
            .toList();
    gateway = new RecordingClient("gateway", gatewayOf(shell), histories);
    allClients.addAll(sdks);
    allClients.add(gateway);
    for (RecordingClient client : allClients) {
      Random random = new Random(client.name().hashCode());
      loads.add(
          new LoadThread(
              client.name(),
              () -> {
                client.callOnce(random);
                Await.pause(THINK_TIME);
              }));
    }
  }

  /** Waits until every client has completed some more calls. */
  void expectProgress() {
    long[] before = allClients.stream().mapToLong(RecordingClient::successes).toArray();
    for (int i = 0; i < before.length; i++) {
      RecordingClient client = allClients.get(i);
      long goal = before[i] + 20;
      Await.until(
          "client " + client.name() + " goes on",
          () -> {
            loads.forEach(LoadThread::rethrow);
            return client.successes() >= goal;
          });
    }
  }

  /** Waits until this node has on its own disk what was written before the procedure began. */
  void expectCopiedTo(String id) {
    StoredCells.await(shell.data(id), "has the data", names -> names.containsAll(earlier.keys()));
  }

  /**
   * A gateway fails the calls that it had forwarded to a node that stops, so only tests that stop
   * no member can assert this.
   */
  void assertGatewayNeverFailed() {
    assertThat(gateway.errors()).as("failed calls of the gateway").isZero();
  }

  /**
   * Stops the clients, and asserts that no SDK call failed and that the history is linearizable.
   */
  void assertUnharmed() throws IOException {
    expectProgress();
    loads.forEach(LoadThread::close);
    sdks.forEach(sdk -> assertThat(sdk.errors()).as("failed calls of " + sdk.name()).isZero());
    try (Quorate quorate = shell.connect()) {
      earlier.assertAllThere(quorate);
      RecordingClient last = new RecordingClient("last", new SdkApi(quorate), histories);
      for (ChaosWorkload workload : ChaosWorkload.values()) {
        histories.keysOf(workload).forEach(key -> workload.read(last, key));
      }
    }
    histories.assertLinearizable(shell.directory);
    System.out.println(shell.directory.getFileName() + ": linearizable, " + histories.outcomes());
  }

  @Override
  public void close() {
    loads.forEach(LoadThread::stop);
    allClients.forEach(client -> client.api().close());
  }

  private static ClusterApi gatewayOf(OperatorShell shell) {
    Address node = shell.hosts.resolve("db1");
    Credentials credentials = shell.credentials();
    NettyChannelBuilder channel = GatewayApi.channelTo(node);
    if (credentials.tls() != null) {
      Metadata headers = new Metadata();
      headers.put(
          Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER),
          "Bearer " + shell.run("cat writer.token").succeeded().strip());
      channel
          .useTransportSecurity()
          .sslContext(credentials.tls().get())
          .intercept(MetadataUtils.newAttachHeadersInterceptor(headers));
    }
    return new GatewayApi(channel.build(), Await.TIMEOUT.dividedBy(2));
  }
}
