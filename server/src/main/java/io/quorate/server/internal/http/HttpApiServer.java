package io.quorate.server.internal.http;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.ServerServiceDefinition;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.ssl.SslContext;
import io.netty.util.concurrent.ImmediateEventExecutor;
import io.quorate.client.internal.grpc.NettyLoop;
import io.quorate.server.internal.grpc.CallBridge;
import io.quorate.server.internal.security.ServerSecurity;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The port of a node's HTTP API. It speaks HTTP/1.1, with the node's TLS if that has any. */
public final class HttpApiServer implements AutoCloseable {
  /** How long a request or a response may go without progress. */
  public static final Duration STALL_TIMEOUT = Duration.ofSeconds(10);

  private final NettyLoop loop;
  private final CallBridge bridge;
  private final Router router;
  private final @Nullable SslContext tls;
  private final Duration stallTimeout;
  private final ChannelGroup listeners = new DefaultChannelGroup(ImmediateEventExecutor.INSTANCE);
  private final ChannelGroup clients = new DefaultChannelGroup(ImmediateEventExecutor.INSTANCE);

  /**
   * Serves every method of the given services, once it is started.
   *
   * @param bridge that of a gRPC server which has those services too
   */
  public HttpApiServer(
      NettyLoop loop,
      CallBridge bridge,
      List<ServerServiceDefinition> services,
      ServerSecurity security,
      BrowserGuard browsers,
      Duration stallTimeout) {
    this.loop = loop;
    this.bridge = bridge;
    this.tls = security.tls().orElse(null);
    this.router = new Router(services, browsers, tls != null);
    this.stallTimeout = stallTimeout;
  }

  /** Returns once the socket listens. */
  public void start(InetSocketAddress address) throws IOException {
    ChannelFuture bound =
        new ServerBootstrap()
            .group(loop.eventLoop())
            .channelFactory(bridge::newListener)
            // HTTP/1.1 has no pings, so only TCP can notice that an idle stream's client is gone.
            .childOption(ChannelOption.SO_KEEPALIVE, true)
            .childHandler(
                new ChannelInitializer<SocketChannel>() {
                  @Override
                  protected void initChannel(SocketChannel channel) {
                    serve(channel);
                  }
                })
            .bind(address)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      throw new IOException(bound.cause());
    }
    listeners.add(bound.channel());
  }

  /** Takes no more requests, and lets those under way go on. */
  public void stopAccepting() {
    loop.run(
        () -> {
          var unused = listeners.close();
          forEachConnection(HttpConnection::drain);
        });
  }

  /** Ends the calls that are left, and gives their last responses a moment to be written. */
  @Override
  public void close() {
    stopAccepting();
    loop.run(() -> forEachConnection(HttpConnection::stop));
    clients.newCloseFuture().awaitUninterruptibly(2, SECONDS);
    loop.run(
        () -> {
          var unused = clients.close();
        });
  }

  private void serve(SocketChannel channel) {
    clients.add(channel);
    if (tls != null) {
      channel.pipeline().addLast(new TlsDetector(tls));
    }
    HttpConnection connection =
        new HttpConnection(channel, router, bridge, new StallTimer(loop, stallTimeout));
    channel.pipeline().addLast(connection.decoder(), new HttpResponseEncoder(), connection);
  }

  private void forEachConnection(Consumer<HttpConnection> action) {
    for (Channel channel : clients) {
      HttpConnection connection = channel.pipeline().get(HttpConnection.class);
      if (connection != null) {
        action.accept(connection);
      }
    }
  }
}
