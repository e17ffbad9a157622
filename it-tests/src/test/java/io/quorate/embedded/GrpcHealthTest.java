package io.quorate.embedded;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import io.quorate.server.EmbeddedCluster;
import java.util.Iterator;
import org.junit.jupiter.api.Test;

/** The standard gRPC health service of a node. */
class GrpcHealthTest {
  @Test
  void nodeServesOnlyWhileItReachesAMajority() {
    try (EmbeddedCluster cluster = EmbeddedCluster.start(2)) {
      ManagedChannel channel =
          Grpc.newChannelBuilder(cluster.endpoint(0), InsecureChannelCredentials.create()).build();
      try {
        var health =
            HealthGrpc.newBlockingStub(channel)
                .withDeadlineAfter(SharedCluster.TIMEOUT.toMillis(), MILLISECONDS);
        Iterator<HealthCheckResponse> changes =
            health.watch(HealthCheckRequest.getDefaultInstance());
        assertThat(changes.next().getStatus()).isEqualTo(ServingStatus.SERVING);

        cluster.stopNode(1);
        assertThat(changes.next().getStatus()).isEqualTo(ServingStatus.NOT_SERVING);
        var keyValue = HealthCheckRequest.newBuilder().setService("quorate.v1.KeyValue").build();
        assertThat(health.check(keyValue).getStatus()).isEqualTo(ServingStatus.NOT_SERVING);

        cluster.startNode(1);
        assertThat(changes.next().getStatus()).isEqualTo(ServingStatus.SERVING);
      } finally {
        channel.shutdownNow();
      }
    }
  }
}
