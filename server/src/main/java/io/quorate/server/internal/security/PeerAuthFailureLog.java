package io.quorate.server.internal.security;

import com.github.benmanes.caffeine.cache.Caffeine;
import io.quorate.client.internal.wire.Address;
import java.time.Duration;
import java.util.Map;
import java.util.function.BiConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the operator why a node and its peer do not accept each other, once a minute at most. */
public final class PeerAuthFailureLog implements BiConsumer<Address, String> {
  private static final Logger LOG = LoggerFactory.getLogger(PeerAuthFailureLog.class);

  private final Map<Address, String> recentlyLogged =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(256)
          .expireAfterWrite(Duration.ofMinutes(1))
          .<Address, String>build()
          .asMap();

  @Override
  public void accept(Address peer, String why) {
    if (recentlyLogged.putIfAbsent(peer, why) == null) {
      LOG.warn("Cannot connect to the node at {}: {}", peer, why);
    }
  }
}
