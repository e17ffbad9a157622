package io.quorate.server.internal.grpc;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.quorate.client.internal.grpc.NettyLoop;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.function.Consumer;

/** Listens for plain TCP connections, for the servers that do not speak gRPC. */
public final class TcpServer {
  private TcpServer() {}

  /** Returns once the socket listens. It stays open until the loop closes. */
  public static void listen(NettyLoop loop, InetSocketAddress address, Consumer<Channel> onAccept)
      throws IOException {
    var bound =
        new ServerBootstrap()
            .group(loop.eventLoop())
            .channel(NioServerSocketChannel.class)
            .childHandler(
                new ChannelInitializer<Channel>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    onAccept.accept(channel);
                  }
                })
            .bind(address)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      throw new IOException(bound.cause());
    }
  }
}
