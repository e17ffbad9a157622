package io.quorate.cassandra.internal;

import static java.util.Objects.requireNonNull;

import com.datastax.oss.driver.api.core.ConsistencyLevel;
import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.loadbalancing.NodeDistance;
import com.datastax.oss.driver.api.core.metadata.Node;
import io.quorate.client.internal.wire.Strings;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Which sets of replicas count as a quorum: QUORUM, or LOCAL_QUORUM in one data centre. A local
 * quorum need share no replica with that of another data centre, nor with a global one, so all
 * clients of a table have to agree on this. The table's comment therefore records the level and the
 * format, and a client refuses a table whose comment differs.
 *
 * @param dataCentre null for majorities of all replicas
 */
public record QuorumLevel(@Nullable String dataCentre) {
  public static final QuorumLevel GLOBAL = new QuorumLevel(null);

  /** How a table's comment begins in this format. */
  static final String FORMAT = "Quorate cells, format 1. Never delete a row. ";

  /** Whether the level is LOCAL_QUORUM rather than QUORUM. It refuses all others. */
  public static boolean isLocal(ConsistencyLevel level) {
    int code = requireNonNull(level, "level").getProtocolCode();
    boolean local = code == ConsistencyLevel.LOCAL_QUORUM.getProtocolCode();
    if (!local && code != ConsistencyLevel.QUORUM.getProtocolCode()) {
      throw new IllegalArgumentException(
          "the consistency level must be QUORUM or LOCAL_QUORUM, not " + level.name());
    }
    return local;
  }

  public static QuorumLevel localTo(CqlSession session) {
    List<String> local =
        session.getMetadata().getNodes().values().stream()
            .filter(node -> node.getDistance() == NodeDistance.LOCAL)
            .map(Node::getDatacenter)
            .filter(Objects::nonNull)
            .distinct()
            .toList();
    if (local.size() != 1) {
      throw new IllegalStateException(
          "LOCAL_QUORUM needs a session with one local data centre, and this one has "
              + local.stream().map(Strings::quote).toList());
    }
    return new QuorumLevel(local.get(0));
  }

  ConsistencyLevel level() {
    return dataCentre == null ? ConsistencyLevel.QUORUM : ConsistencyLevel.LOCAL_QUORUM;
  }

  /** "Local" means the coordinator's data centre, wherever the client is. */
  boolean includes(@Nullable Node node) {
    return dataCentre == null || (node != null && dataCentre.equals(node.getDatacenter()));
  }

  String comment() {
    return FORMAT + this;
  }

  @Override
  public String toString() {
    return dataCentre == null ? "QUORUM" : "LOCAL_QUORUM in " + dataCentre;
  }
}
