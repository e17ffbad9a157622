package io.quorate.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.proto.v1.KeyValueGrpc;
import io.quorate.proto.v1.PutRequest;
import io.quorate.server.internal.node.Node;
import io.quorate.server.internal.node.NodeOptions;
import io.quorate.server.internal.node.Ports;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The HTTP port of a running node. */
class ScrapeTest {
  private static final Path ROOT = Path.of("..");

  /**
   * Matches a metric with its labels. Each of our queries names the job, so every metric has
   * labels.
   */
  private static final Pattern SELECTOR = Pattern.compile("(\\w+)\\{(job=[^}]*)}");

  private static final Pattern LABEL = Pattern.compile("(\\w+)(=~|!=|=)\"([^\"]*)\"");

  private final Address http = Ports.free();
  private final Address listen = Ports.free();
  @TempDir Path data;

  @Test
  void probesAndGaugesFollowAClusterThatFormsAndLosesItsMajority() throws Exception {
    var members = MemberList.parse("a=" + listen + ",b=" + Ports.free());
    try (Node a = Node.start(NodeOptions.of("a", data.resolve("a"), members).withHttp(http))) {
      assertThat(get("/livez")).isEqualTo("200 live\n");
      assertThat(get("/readyz")).startsWith("503 not ready: the node waits until all");
      try (Node b = Node.start(NodeOptions.of("b", data.resolve("b"), members))) {
        await(() -> get("/readyz").equals("200 ready\n"));
        await(() -> valueOf("quorate_member_up{member=\"b\"}") == 1);
      }
      await(() -> get("/readyz").startsWith("503 not ready: the node cannot reach a majority"));
      await(() -> valueOf("quorate_member_up{member=\"b\"}") == 0);
      assertThat(get("/livez")).isEqualTo("200 live\n");
    }
  }

  @Test
  void gatewayAndDiskAreMeasuredAndNoKeyShows() throws Exception {
    ManagedChannel channel =
        Grpc.newChannelBuilder(listen.toString(), InsecureChannelCredentials.create()).build();
    try (Node node = startAlone()) {
      var stub = KeyValueGrpc.newBlockingStub(channel).withDeadlineAfter(60_000, MILLISECONDS);
      double stored = valueOf("quorate_stored_bytes");
      byte[] value = new byte[100_000];
      new Random(1).nextBytes(value);
      stub.put(
          PutRequest.newBuilder().setKey("zebra").setValue(ByteString.copyFrom(value)).build());
      assertThatThrownBy(() -> stub.put(PutRequest.getDefaultInstance()))
          .hasMessageContaining("INVALID_ARGUMENT");

      for (String status : List.of("OK", "INVALID_ARGUMENT")) {
        String labels = "{method=\"KeyValue/Put\",status=\"" + status + "\"}";
        await(() -> valueOf("quorate_requests_total" + labels) == 1);
      }
      assertThat(valueOf("quorate_calls_total{operation=\"update\",outcome=\"done\"}")).isOne();
      assertThat(valueOf("quorate_stored_bytes")).isGreaterThan(stored + value.length);
      assertThat(valueOf("quorate_replica_sync_seconds_sum")).isPositive();
      assertThat(valueOf("quorate_disk_free_bytes"))
          .isPositive()
          .isLessThan(valueOf("quorate_disk_size_bytes"));
      assertThat(get("/metrics")).doesNotContain("zebra");
    } finally {
      channel.shutdownNow();
    }
  }

  @Test
  void rulesPanelsAndDocsNameWhatANodeShows() throws Exception {
    String rules = Files.readString(ROOT.resolve("deploy/prometheus/alerts.yml"));
    String panels = Files.readString(ROOT.resolve("deploy/grafana/quorate.json"));
    String docs = Files.readString(ROOT.resolve("docs/metrics.md"));
    String queries = rules + panels.replace("\\\"", "\"");
    try (Node node = startAlone()) {
      String scraped = get("/metrics");
      List<MatchResult> selectors = SELECTOR.matcher(queries).results().toList();
      assertThat(selectors).hasSizeGreaterThan(40);
      for (MatchResult selector : selectors) {
        if (!selector.group(1).equals("up")) { // Prometheus itself produces that metric.
          assertExists(selector.group(1), selector.group(2), scraped);
        }
      }
      assertThat(all("\\b((?:quorate|jvm|process)_\\w++)(?!\\{job=)", queries)).isEmpty();
      assertThat(all("`(quorate_\\w+)", docs))
          .containsExactlyInAnyOrderElementsOf(all("# TYPE (quorate_\\w++)(?<!_max)", scraped));
      assertThat(all("`(Quorate[A-Z]\\w+)`", docs)).isEqualTo(all("alert: (\\w+)", rules));
    }
  }

  private static void assertExists(String name, String labels, String scraped) {
    String series = String.join("\n", all("(?m)^(" + name + "[{ ].*)", scraped));
    assertThat(series).as(name).isNotEmpty();
    LABEL
        .matcher(labels)
        .results()
        .filter(label -> !Set.of("job", "instance").contains(label.group(1)))
        .forEach(
            label -> {
              for (String value : label.group(3).split("\\|", -1)) {
                assertThat(series).contains(label.group(1) + "=\"" + value + "\"");
              }
            });
  }

  private static Set<String> all(String regex, String text) {
    return Pattern.compile(regex)
        .matcher(text)
        .results()
        .map(match -> match.group(1))
        .collect(Collectors.toSet());
  }

  private Node startAlone() throws Exception {
    Node node =
        Node.start(NodeOptions.of("a", data, MemberList.parse("a=" + listen)).withHttp(http));
    await(() -> valueOf("quorate_member_up{member=\"a\"}") == 1);
    return node;
  }

  private double valueOf(String series) throws IOException {
    return all("(?m)^" + Pattern.quote(series) + " (\\S+)", get("/metrics")).stream()
        .mapToDouble(Double::parseDouble)
        .findAny()
        .orElse(Double.NaN);
  }

  private String get(String path) throws IOException {
    var url = URI.create("http://" + http + path).toURL();
    var connection = (HttpURLConnection) url.openConnection(Proxy.NO_PROXY);
    int status = connection.getResponseCode();
    try (InputStream in =
        status == 200 ? connection.getInputStream() : connection.getErrorStream()) {
      return status + " " + new String(in.readAllBytes(), UTF_8);
    }
  }

  private static void await(Callable<Boolean> condition) throws Exception {
    for (long start = System.nanoTime(); !condition.call(); ) {
      assertThat(Duration.ofNanos(System.nanoTime() - start)).isLessThan(SharedCluster.TIMEOUT);
      LockSupport.parkNanos(MILLISECONDS.toNanos(50));
    }
  }
}
