package io.quorate.bench.driver;

import io.quorate.client.internal.wire.Address;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One port of a node.
 *
 * @param listen where the node listens
 * @param advertised where clients and other nodes connect, which is a proxy if links have a delay
 */
public record ProxiedPort(Address listen, Address advertised) {
  private static final int TIMEOUT_MILLIS = 2000;

  public static List<Address> advertised(List<ProxiedPort> ports) {
    return ports.stream().map(ProxiedPort::advertised).toList();
  }

  /**
   * The addresses of all nodes as one of them must be given them, if it binds its own entry of the
   * list: its listening address for itself, and the advertised ones for the others.
   */
  public static List<Address> seenBy(int node, List<ProxiedPort> ports) {
    return IntStream.range(0, ports.size())
        .mapToObj(i -> i == node ? ports.get(i).listen() : ports.get(i).advertised())
        .toList();
  }

  /** The advertised addresses in the form {@code n1=host:port,...}, each after the given scheme. */
  public static String memberList(String scheme, List<ProxiedPort> ports) {
    return IntStream.range(0, ports.size())
        .mapToObj(i -> NodeProcesses.name(i) + "=" + scheme + ports.get(i).advertised())
        .collect(Collectors.joining(","));
  }

  public static String join(List<Address> addresses) {
    return addresses.stream().map(Address::toString).collect(Collectors.joining(","));
  }

  /** Whether the node accepts connections. This is cheap enough to poll while the node starts. */
  public boolean isOpen() {
    try (Socket socket = new Socket()) {
      connect(socket);
      return true;
    } catch (IOException notYet) {
      return false;
    }
  }

  /** Connects straight to the node, with a bound on every wait. */
  public void connect(Socket socket) throws IOException {
    socket.connect(new InetSocketAddress(listen.host(), listen.port()), TIMEOUT_MILLIS);
    socket.setSoTimeout(TIMEOUT_MILLIS);
  }
}
