package io.quorate.server.internal.node;

import static com.google.common.base.Preconditions.checkArgument;

import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.client.internal.wire.Strings;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.server.internal.security.SecurityOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A node's settings.
 *
 * @param members the seed list: the members that the node is started with, without incarnations
 * @param http where to serve metrics and probes, if anywhere
 * @param api where and how to serve the HTTP API, if at all
 * @param grace how long a deleted object's tombstone stays before it is purged
 */
public record NodeOptions(
    String id,
    Path data,
    Address listen,
    Configuration members,
    @Nullable Address http,
    @Nullable ApiOptions api,
    long cacheBytes,
    SecurityOptions security,
    Duration grace) {

  /** Listens on loopback, at the port that the list gives this node. */
  public static NodeOptions of(String id, Path data, Configuration members) {
    Optional<Member> own = MemberList.find(members, id);
    checkArgument(
        own.isPresent(), "node %s is not among %s", Strings.quote(id), MemberList.format(members));
    Address address = Address.parse(own.get().getAddress());
    boolean loopback = address.host().matches("127(\\.[0-9]+){3}|::1");
    Address listen = loopback ? address : new Address("127.0.0.1", address.port());
    long cacheBytes = Math.min(1L << 30, Runtime.getRuntime().maxMemory() / 4);
    Duration grace = BackgroundTasks.DEFAULT_GRACE;
    return new NodeOptions(
        id, data, listen, members, null, null, cacheBytes, SecurityOptions.NONE, grace);
  }

  public NodeOptions withListen(Address address) {
    return new NodeOptions(id, data, address, members, http, api, cacheBytes, security, grace);
  }

  public NodeOptions withHttp(Address address) {
    return new NodeOptions(id, data, listen, members, address, api, cacheBytes, security, grace);
  }

  public NodeOptions withApi(ApiOptions served) {
    return new NodeOptions(id, data, listen, members, http, served, cacheBytes, security, grace);
  }

  public NodeOptions withCacheBytes(long bytes) {
    return new NodeOptions(id, data, listen, members, http, api, bytes, security, grace);
  }

  public NodeOptions withSecurity(SecurityOptions files) {
    return new NodeOptions(id, data, listen, members, http, api, cacheBytes, files, grace);
  }

  public NodeOptions withGrace(Duration time) {
    return new NodeOptions(id, data, listen, members, http, api, cacheBytes, security, time);
  }
}
