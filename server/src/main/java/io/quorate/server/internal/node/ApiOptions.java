package io.quorate.server.internal.node;

import static com.google.common.base.Preconditions.checkArgument;

import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.Strings;
import io.quorate.server.internal.http.BrowserGuard;
import io.quorate.server.internal.security.SecurityOptions;
import java.util.ArrayList;
import java.util.List;

/**
 * The settings of a node's HTTP API.
 *
 * @param hosts further names by which clients reach the node, such as a load balancer's
 */
public record ApiOptions(Address listen, List<String> hosts) {
  public ApiOptions {
    hosts = hosts.stream().map(String::strip).toList();
    for (String host : hosts) {
      checkArgument(
          host.matches("[0-9A-Za-z._-]+"),
          "%s is not a host name: give --api-hosts names without a scheme, a port or a wildcard",
          Strings.quote(host));
    }
  }

  /** In a network of containers a node is reached by its name among the members, so those count. */
  BrowserGuard browserGuard(SecurityOptions security, List<Address> members) {
    if (security.hasTlsAndAuthentication()) {
      return BrowserGuard.ANY_HOST;
    }
    List<String> names = new ArrayList<>(hosts);
    names.add(listen.host());
    members.forEach(member -> names.add(member.host()));
    return BrowserGuard.forHosts(names);
  }
}
