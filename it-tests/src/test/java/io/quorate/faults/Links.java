package io.quorate.faults;

import io.quorate.client.Quorate;
import io.quorate.client.internal.Client;
import io.quorate.client.internal.Platform;
import io.quorate.client.internal.quorum.Address;
import io.quorate.client.internal.quorum.Network;
import io.quorate.client.internal.runtime.GrpcPlatform;
import io.quorate.server.internal.process.LinkProxy;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The network: a proxy from each side to each node's replica. The member list names the proxies of
 * the gateways' side, and a gateway reaches even its own replica through them. A gateway's clients
 * go straight to its port, so they can ask a node that is cut off.
 */
final class Links implements AutoCloseable {
  enum Side {
    GATEWAYS,
    LEFT,
    RIGHT
  }

  private final List<Map<Side, LinkProxy>> toNodes = new ArrayList<>();

  /** Puts proxies before the next node, and returns its address for the member list. */
  Address front(Address node) {
    Map<Side, LinkProxy> links = new EnumMap<>(Side.class);
    Stream.of(Side.values()).forEach(side -> links.put(side, LinkProxy.to(node)));
    toNodes.add(links);
    return links.get(Side.GATEWAYS).address();
  }

  LinkProxy between(Side side, int node) {
    return toNodes.get(node).get(side);
  }

  Stream<LinkProxy> to(int node) {
    return toNodes.get(node).values().stream();
  }

  Stream<LinkProxy> all() {
    return toNodes.stream().flatMap(links -> links.values().stream());
  }

  /**
   * An SDK client on one side. Giving it that side's proxies as endpoints would not keep it there,
   * since it learns the listed addresses from the nodes. So those are routed instead.
   */
  Quorate connectFrom(Side side) {
    List<Address> listed =
        toNodes.stream().map(links -> links.get(Side.GATEWAYS).address()).toList();
    return routed(
        GrpcPlatform.withOwnThreads(1 << 20),
        address -> between(side, listed.indexOf(address)).address(),
        listed);
  }

  /** An SDK client that connects to another address than the one it means. */
  static Quorate routed(Platform real, UnaryOperator<Address> route, List<Address> endpoints) {
    Network routed = (address, listener) -> real.network().open(route.apply(address), listener);
    Object platform =
        Proxy.newProxyInstance(
            Platform.class.getClassLoader(),
            new Class<?>[] {Platform.class},
            (self, method, arguments) ->
                method.getName().equals("network") ? routed : method.invoke(real, arguments));
    return Client.open((Platform) platform, endpoints);
  }

  @Override
  public void close() {
    all().forEach(LinkProxy::close);
  }
}
