package io.quorate.examples;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.Quorate;
import io.quorate.server.EmbeddedCluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class WorkQueueTest {
  @Test
  void jobOfADeadWorkerIsDoneByAnother() {
    try (EmbeddedCluster cluster = EmbeddedCluster.start(1);
        Quorate quorate =
            Quorate.builder(cluster.endpoints()).timeout(Duration.ofMinutes(1)).connect()) {
      FifoQueue<String> jobs = quorate.queue("jobs", Codecs.strings());
      List.of("wash", "dry", "fold").forEach(jobs::offer);
      assertThat(jobs.claim(Duration.ofMillis(200))).isPresent();

      List<String> done = new ArrayList<>();
      WorkQueue.work(jobs, done::add);
      assertThat(done)
          .containsExactlyInAnyOrder("wash", "dry", "fold")
          .containsSubsequence("dry", "fold");
    }
  }
}
