package io.quorate.faults;

import io.quorate.bench.process.FaultProxy;
import io.quorate.client.Quorate;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.call.ClientRuntime;
import io.quorate.client.internal.grpc.GrpcClientRuntime;
import io.quorate.client.internal.quorum.Transport;
import io.quorate.client.internal.wire.Address;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A network that can be partitioned. Clients are grouped into three sides, and a proxy leads from
 * each side to each node's replica. The member list names the proxies of the gateways' side, so a
 * gateway reaches even its own replica through them. A gateway's clients connect straight to its
 * port, so they can ask a node that is cut off.
 */
final class ProxyNetwork implements AutoCloseable {
  enum Side {
    GATEWAYS,
    LEFT,
    RIGHT
  }

  private final List<Map<Side, FaultProxy>> toNodes = new ArrayList<>();

  /** Puts proxies before the next node, and returns its address for the member list. */
  Address addProxiesFor(Address node) {
    Map<Side, FaultProxy> proxies = new EnumMap<>(Side.class);
    Stream.of(Side.values()).forEach(side -> proxies.put(side, FaultProxy.to(node)));
    toNodes.add(proxies);
    return proxies.get(Side.GATEWAYS).address();
  }

  FaultProxy between(Side side, int node) {
    return toNodes.get(node).get(side);
  }

  Stream<FaultProxy> to(int node) {
    return toNodes.get(node).values().stream();
  }

  Stream<FaultProxy> all() {
    return toNodes.stream().flatMap(proxies -> proxies.values().stream());
  }

  /**
   * Returns an SDK client on one side. Giving it that side's proxies as endpoints would not keep it
   * there, since it learns the member list from the nodes. So the listed addresses are redirected.
   */
  Quorate connectFrom(Side side) {
    List<Address> listed =
        toNodes.stream().map(proxies -> proxies.get(Side.GATEWAYS).address()).toList();
    return routed(
        GrpcClientRuntime.withOwnThreads(1 << 20),
        address -> between(side, listed.indexOf(address)).address(),
        listed);
  }

  /** Returns an SDK client whose connections go to the addresses that {@code route} gives. */
  static Quorate routed(ClientRuntime real, UnaryOperator<Address> route, List<Address> endpoints) {
    Transport routed = (address, listener) -> real.transport().open(route.apply(address), listener);
    Object runtime =
        Proxy.newProxyInstance(
            ClientRuntime.class.getClassLoader(),
            new Class<?>[] {ClientRuntime.class},
            (self, method, arguments) ->
                method.getName().equals("transport") ? routed : method.invoke(real, arguments));
    return QuorateClient.open((ClientRuntime) runtime, endpoints);
  }

  @Override
  public void close() {
    all().forEach(FaultProxy::close);
  }
}
