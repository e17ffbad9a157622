package io.quorate.server.internal.node;

import static com.google.common.base.Preconditions.checkArgument;

import io.quorate.client.internal.wire.Address;
import io.quorate.server.internal.security.SecurityOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.security.SecureRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Finds and checks ports to listen on. */
public final class Ports {
  /** Below the range from which systems give ports to outgoing connections. */
  private static final int FIRST = 12_000;

  private static final int COUNT = 20_000;
  private static final AtomicInteger NEXT = new AtomicInteger(new SecureRandom().nextInt(COUNT));

  private Ports() {}

  /** A free loopback address, which no outgoing connection will take while its node restarts. */
  public static Address free() {
    for (int tries = 0; tries < COUNT; tries++) {
      Address address = new Address("127.0.0.1", FIRST + NEXT.getAndIncrement() % COUNT);
      try {
        check(address);
        return address;
      } catch (UncheckedIOException taken) {
        // On to the next.
      }
    }
    throw new IllegalStateException("no port is free on the loopback interface");
  }

  /** Resolves the address, and makes sure that it could be listened on now. */
  public static InetSocketAddress check(Address address) {
    return check(address, host -> {});
  }

  /** Also makes sure that a node with this security may listen there. */
  static InetSocketAddress check(Address address, SecurityOptions security) {
    return check(address, host -> security.checkListening(address, host));
  }

  /** Also makes sure that the address is on loopback. */
  public static void checkLoopback(Address address) {
    check(
        address,
        host ->
            checkArgument(
                host.isLoopbackAddress(),
                "refusing to listen on %s, beyond loopback: only 'quorate node' does that",
                address));
  }

  private static InetSocketAddress check(Address address, Consumer<InetAddress> beforeBinding) {
    try (ServerSocket socket = new ServerSocket()) {
      var resolved = new InetSocketAddress(InetAddress.getByName(address.host()), address.port());
      beforeBinding.accept(resolved.getAddress());
      socket.bind(resolved);
      return resolved;
    } catch (IOException e) {
      throw cannotListen(address, e);
    }
  }

  static UncheckedIOException cannotListen(Address address, IOException e) {
    Throwable cause = e.getCause() != null ? e.getCause() : e;
    String why = e instanceof UnknownHostException ? "unknown host" : cause.getMessage();
    return new UncheckedIOException("cannot listen on " + address + ": " + why, e);
  }
}
