package io.quorate.bench.process;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.quorate.client.internal.grpc.NettyLoop;
import io.quorate.client.internal.wire.Address;
import io.quorate.server.internal.grpc.TcpServer;
import io.quorate.server.internal.node.Ports;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;

/** A TCP proxy that stands for a network link: it can be slow, cut and healed. */
public final class FaultProxy implements AutoCloseable {
  private final NettyLoop loop = new NettyLoop("quorate-link");
  private final ProxyDirection requests = new ProxyDirection(loop);
  private final ProxyDirection replies = new ProxyDirection(loop);
  private final List<ProxyDirection> both = List.of(requests, replies);
  private final Address address;
  private final InetSocketAddress target;

  private FaultProxy(Address address, Address target) {
    this.address = address;
    this.target = new InetSocketAddress(target.host(), target.port());
  }

  /** Forwards a free loopback port to the target, which need not be listening yet. */
  public static FaultProxy to(Address target) {
    return open(Ports.free(), target);
  }

  /** Forwards the given address to the target. */
  public static FaultProxy open(Address listen, Address target) {
    FaultProxy proxy = new FaultProxy(listen, target);
    try {
      TcpServer.listen(
          proxy.loop, new InetSocketAddress(listen.host(), listen.port()), proxy::forward);
      return proxy;
    } catch (IOException e) {
      proxy.loop.close();
      throw new UncheckedIOException("cannot listen on " + listen, e);
    }
  }

  /** Where to connect in order to reach the target over this link. */
  public Address address() {
    return address;
  }

  /**
   * Delays what arrives from now on, in each direction, so a round trip grows by twice this. The
   * timer may add up to a millisecond.
   */
  public void delay(Duration oneWay) {
    loop.run(() -> both.forEach(way -> way.delay(oneWay.toNanos())));
  }

  /**
   * Lets nothing through, not even a connection's end. As with TCP, what was sent meanwhile arrives
   * after {@link #heal}.
   */
  public void cut() {
    loop.run(() -> both.forEach(way -> way.setCut(true)));
  }

  /** Cuts only the way back: the target still hears everything. */
  public void cutReplies() {
    loop.run(() -> replies.setCut(true));
  }

  /** Ends a cut. The delay stays. */
  public void heal() {
    loop.run(() -> both.forEach(way -> way.setCut(false)));
  }

  /** Breaks every connection, and loses what was on its way. */
  public void reset() {
    loop.run(() -> both.forEach(ProxyDirection::reset));
  }

  @Override
  public void close() {
    reset();
    loop.close();
  }

  private void forward(Channel caller) {
    Channel callee = new NioSocketChannel();
    requests.connect(caller, callee);
    replies.connect(callee, caller);
    var unused = loop.eventLoop().register(callee);
    unused = callee.connect(target).addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
  }
}
