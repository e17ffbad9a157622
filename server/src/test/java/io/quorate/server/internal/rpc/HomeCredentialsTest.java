package io.quorate.server.internal.rpc;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.internal.quorum.Address;
import io.quorate.client.internal.runtime.Channels;
import io.quorate.client.internal.runtime.NettyLoop;
import io.quorate.proto.v1.CounterAddRequest;
import io.quorate.proto.v1.CounterAddResponse;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.server.EmbeddedCluster;
import io.quorate.server.internal.security.Security;
import io.quorate.server.internal.security.SecurityOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A hand-over that is refused is served locally, so no test of a whole cluster would notice. */
class HomeCredentialsTest {
  @Test
  void handOverBringsTheNodesToken(@TempDir Path directory) throws Exception {
    Path tokens = Files.writeString(directory.resolve("tokens"), "token-of-the-nodes node");
    Security security = new Security(new SecurityOptions(null, null, null, tokens, false));
    try (EmbeddedCluster cluster = EmbeddedCluster.builder().nodes(1).tokens(tokens).start();
        NettyLoop loop = new NettyLoop("test");
        Channels channels = new Channels(loop, security.credentials())) {
      Home home = new Home(loop, channels, Address.parse(cluster.endpoint(0)));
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
