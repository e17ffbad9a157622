package io.quorate.cassandra;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.datastax.oss.driver.api.core.CqlSession;
import io.quorate.cassandra.cluster.CassandraCluster;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.Quorate;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What a real node refuses for good. A call that was retried would outlast the test. */
class RefusalIT {
  @Test
  @Timeout(600)
  void guardrailAndDroppedTableAreReportedAtOnce() throws IOException {
    Map<String, Object> guardrail = Map.of("user_timestamps_enabled", false);
    try (var cluster = new CassandraCluster(List.of("dc1"), guardrail, CassandraCluster.QUICK_JVM);
        CqlSession session = cluster.session().build()) {
      session.execute(
          "CREATE KEYSPACE ks WITH replication = {'class': 'NetworkTopologyStrategy', 'dc1': 1}");

      try (Quorate quorate =
          CassandraQuorate.on(session, "ks", "cells").timeout(Duration.ofHours(1)).open()) {
        assertThatThrownBy(() -> quorate.counter("n").add(1))
            .isInstanceOf(PermissionDeniedException.class)
            .hasMessageContaining("user_timestamps");
        assertThat(quorate.counter("n").get()).isZero();

        session.execute("DROP TABLE ks.cells");
        assertThatThrownBy(quorate.counter("n")::get)
            .isInstanceOf(PermissionDeniedException.class)
            .hasMessageContainingAll("Cassandra refused", "cells");
      }
    }
  }
}
