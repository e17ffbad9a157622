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
    // Guardrails spare superusers. So the client opens as one, and meets the guardrail later.
    Map<String, Object> settings =
        Map.of(
            "user_timestamps_enabled", false,
            "authenticator", "PasswordAuthenticator",
            "roles_validity", "0ms");
    try (var cluster = new CassandraCluster(List.of("dc1"), settings, CassandraCluster.QUICK_JVM);
        CqlSession admin = cluster.session().build()) {
      admin.execute(
          "CREATE KEYSPACE ks WITH replication = {'class': 'NetworkTopologyStrategy', 'dc1': 1}");
      admin.execute("CREATE ROLE app WITH LOGIN = true AND SUPERUSER = true AND PASSWORD = 'app'");

      try (CqlSession app = cluster.session().withAuthCredentials("app", "app").build();
          Quorate quorate =
              CassandraQuorate.on(app, "ks", "cells").timeout(Duration.ofHours(1)).open()) {
        admin.execute("ALTER ROLE app WITH SUPERUSER = false");
        assertThatThrownBy(() -> quorate.counter("n").add(1))
            .isInstanceOf(PermissionDeniedException.class)
            .hasMessageContaining("user_timestamps");
        assertThat(quorate.counter("n").get()).isZero();

        admin.execute("DROP TABLE ks.cells");
        assertThatThrownBy(quorate.counter("n")::get)
            .isInstanceOf(PermissionDeniedException.class)
            .hasMessageContainingAll("Cassandra refused", "cells");
      }
    }
  }
}
