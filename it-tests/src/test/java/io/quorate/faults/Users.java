package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Metadata;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.stub.MetadataUtils;
import io.quorate.client.Quorate;
import io.quorate.client.internal.quorum.Address;
import io.quorate.client.internal.security.Credentials;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** The clients that are at work while an operator is: two SDKs, and one of the gateway on db1. */
final class Users implements AutoCloseable {
  private static final Duration REST = Duration.ofMillis(10);

  private final Site site;
  private final Journal journal = new Journal("users");
  private final Writes earlier = new Writes("earlier/", 1000);
  private final List<Actor> sdks;
  private final Actor gateway;
  private final List<Actor> everyone = new ArrayList<>();
  private final List<Load> loads = new ArrayList<>();

  Users(Site site) {
    this.site = site;
    try (Quorate quorate = site.connect()) {
      earlier.writeAtOnce(quorate, 100);
    }
    sdks =
        Stream.of("left", "right")
            .map(name -> new Actor(name, new SdkDoor(site.connect()), journal))
            .toList();
    gateway = new Actor("gateway", gatewayOf(site), journal);
    everyone.addAll(sdks);
    everyone.add(gateway);
    for (Actor actor : everyone) {
      Random random = new Random(actor.name().hashCode());
      loads.add(
          new Load(
              actor.name(),
              () -> {
                actor.step(random);
                Await.pause(REST);
              }));
    }
  }

  /** Shows that the cluster works for every client as things stand. */
  void expectProgress() {
    long[] before = everyone.stream().mapToLong(Actor::successes).toArray();
    for (int i = 0; i < before.length; i++) {
      Actor actor = everyone.get(i);
      long goal = before[i] + 20;
      Await.until(
          "client " + actor.name() + " goes on",
          () -> {
            loads.forEach(Load::rethrow);
            return actor.successes() >= goal;
          });
    }
  }

  /** Shows that this node has on its own disk what was written before the operator began. */
  void expectCopiedTo(String id) {
    StoredCells.await(site.data(id), "has the data", names -> names.containsAll(earlier.keys()));
  }

  /** A gateway loses the calls that it had handed to a node that stops, so not every test asks. */
  void assertGatewayNeverFailed() {
    assertThat(gateway.errors()).as("failed calls of the gateway").isZero();
  }

  /** Ends the work. The SDKs have seen no call fail, and the history is linearizable. */
  void assertUnharmed() throws IOException {
    expectProgress();
    loads.forEach(Load::close);
    sdks.forEach(sdk -> assertThat(sdk.errors()).as("failed calls of " + sdk.name()).isZero());
    try (Quorate quorate = site.connect()) {
      earlier.assertAllThere(quorate);
      Actor last = new Actor("last", new SdkDoor(quorate), journal);
      for (Workload workload : Workload.values()) {
        journal.keysOf(workload).forEach(key -> workload.read(last, key));
      }
    }
    journal.assertLinearizable(site.directory);
    System.out.println(site.directory.getFileName() + ": linearizable, " + journal.outcomes());
  }

  @Override
  public void close() {
    loads.forEach(Load::stop);
    everyone.forEach(actor -> actor.door().close());
  }

  private static Door gatewayOf(Site site) {
    Address node = site.hosts.resolve("db1");
    Credentials credentials = site.credentials();
    NettyChannelBuilder channel = GatewayDoor.channelTo(node);
    if (credentials.tls() != null) {
      Metadata headers = new Metadata();
      headers.put(
          Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER),
          "Bearer " + site.type("cat writer.token").succeeded().strip());
      channel
          .useTransportSecurity()
          .sslContext(credentials.tls().get())
          .intercept(MetadataUtils.newAttachHeadersInterceptor(headers));
    }
    return new GatewayDoor(channel.build(), Await.PATIENCE.dividedBy(2));
  }
}
