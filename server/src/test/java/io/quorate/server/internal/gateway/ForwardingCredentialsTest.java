package io.quorate.server.internal.gateway;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.internal.grpc.ChannelFactory;
import io.quorate.client.internal.grpc.NettyLoop;
import io.quorate.client.internal.wire.Address;
import io.quorate.proto.v1.CounterAddRequest;
import io.quorate.proto.v1.CounterAddResponse;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.server.EmbeddedCluster;
import io.quorate.server.internal.security.SecurityOptions;
import io.quorate.server.internal.security.ServerSecurity;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Forwarded calls carry the node's credentials. One that is refused is served locally, so no test
 * of a whole cluster would notice if they did not.
 */
class ForwardingCredentialsTest {
  @Test
  void handOverBringsTheNodesToken(@TempDir Path directory) throws Exception {
    Path tokens = Files.writeString(directory.resolve("tokens"), "token-of-the-nodes node");
    ServerSecurity security =
        new ServerSecurity(new SecurityOptions(null, null, null, tokens, false));
    try (EmbeddedCluster cluster = EmbeddedCluster.builder().nodes(1).tokens(tokens).start();
        NettyLoop loop = new NettyLoop("test");
        ChannelFactory channels = new ChannelFactory(loop, security.credentials())) {
      PeerGatewayClient home =
          new PeerGatewayClient(loop, channels, Address.parse(cluster.endpoint(0)));
      while (!CompletableFuture.supplyAsync(home::isAnswering, loop).get()) {
        Thread.sleep(10);
      }
      var add = CounterAddRequest.newBuilder().setName("n").setDelta(7).build();
      var answer =
          CompletableFuture.completedFuture(add)
              .thenComposeAsync(
                  request ->
                      home.call(ObjectsGrpc.getCounterAddMethod(), request, MINUTES.toNanos(1)),
                  loop);
      assertThat(answer.get().map(CounterAddResponse::getValue)).contains(7L);
      loop.run(home::close);
    }
  }
}
