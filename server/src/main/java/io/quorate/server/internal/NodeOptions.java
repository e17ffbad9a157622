package io.quorate.server.internal;

import io.quorate.client.internal.quorum.Address;
import io.quorate.client.internal.quorum.Text;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.server.internal.replica.Members;
import io.quorate.server.internal.security.SecurityOptions;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * What an operator tells a node.
 *
 * @param members the first members, without incarnations
 * @param http where to serve metrics and probes, if anywhere
 */
public record NodeOptions(
    String id,
    Path data,
    Address listen,
    Configuration members,
    @Nullable Address http,
    long cacheBytes,
    SecurityOptions security) {

  /** Listens on loopback, at the port that the list gives this node. */
  public static NodeOptions of(String id, Path data, Configuration members) {
    String own =
        Members.find(members, id)
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "node " + Text.quote(id) + " is not among " + Members.format(members)))
            .getAddress();
    Address address = Address.parse(own);
    boolean loopback = address.host().matches("127(\\.[0-9]+){3}|::1");
    Address listen = loopback ? address : new Address("127.0.0.1", address.port());
    long cacheBytes = Math.min(1L << 30, Runtime.getRuntime().maxMemory() / 4);
    return new NodeOptions(id, data, listen, members, null, cacheBytes, SecurityOptions.NONE);
  }

  public NodeOptions withListen(Address address) {
    return new NodeOptions(id, data, address, members, http, cacheBytes, security);
  }

  public NodeOptions withHttp(Address address) {
    return new NodeOptions(id, data, listen, members, address, cacheBytes, security);
  }

  public NodeOptions withCacheBytes(long bytes) {
    return new NodeOptions(id, data, listen, members, http, bytes, security);
  }

  public NodeOptions withSecurity(SecurityOptions files) {
    return new NodeOptions(id, data, listen, members, http, cacheBytes, files);
  }
}
