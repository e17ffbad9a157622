package io.quorate.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.server.EmbeddedCluster;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(60)
class KeyRecipesTest {
  private final EmbeddedCluster cluster = EmbeddedCluster.start(1);
  private final Quorate quorate = cluster.connect().withTimeout(Duration.ofMinutes(1));
  private final KeyValue kv = quorate.keyValue();

  @AfterAll
  void stop() {
    quorate.close();
    cluster.close();
  }

  @Test
  void settingsAreLoadedAndFollowChanges() throws Exception {
    kv.put("config/colour", "blue".getBytes(UTF_8));
    LiveSettings settings = LiveSettings.follow(kv, "config/");
    assertThat(settings.get("config/colour", "grey")).isEqualTo("blue");
    assertThat(settings.isCurrent()).isTrue();

    kv.delete("config/colour");
    while (!settings.get("config/colour", "grey").equals("grey")) {
      Thread.sleep(5);
    }
  }

  @Test
  void serverLeavesTheDirectoryWhenItStopsRenewing() throws Exception {
    BlockingQueue<Map<String, String>> lists = new LinkedBlockingQueue<>();
    KeyValue.Watch watch = Directory.follow(kv, lists::add);
    Directory.announce(kv, "web-1", "10.0.0.1:80", Duration.ofHours(1));
    assertThat(lists.take()).isEqualTo(Map.of("web-1", "10.0.0.1:80"));
    Directory.announce(kv, "web-1", "10.0.0.1:80", Duration.ofMillis(100));
    assertThat(lists.take()).isEmpty();
    watch.close();
  }
}
