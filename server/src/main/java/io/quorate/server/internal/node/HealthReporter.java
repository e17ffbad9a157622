package io.quorate.server.internal.node;

import io.quorate.client.internal.wire.Strings;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.server.internal.health.HealthMonitor;
import io.quorate.server.internal.health.HealthProbes;
import io.quorate.server.internal.health.HealthSnapshot;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Passes the health monitor's findings to the probes and to the operator's log.
 *
 * @param onReadiness is told what {@code /readyz} answers, on the loop and after each health check
 */
record HealthReporter(HealthProbes health, Consumer<Boolean> onReadiness)
    implements HealthMonitor.Listener {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);

  @Override
  public void onSnapshot(HealthSnapshot snapshot) {
    health.update(snapshot);
    onReadiness.accept(health.whyNotReady().isEmpty());
  }

  @Override
  public void onMissing(Member member) {
    LOG.warn(
        "Member {} at {} stays out of reach. Start it, or check the network. If it is gone for"
            + " good, see: quorate member replace --help",
        Strings.escape(member.getId()),
        Strings.escape(member.getAddress()));
  }

  @Override
  public void onBack(Member member) {
    LOG.info("Member {} is back", Strings.escape(member.getId()));
  }
}
