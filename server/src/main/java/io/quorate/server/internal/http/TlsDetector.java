package io.quorate.server.internal.http;

import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.ssl.ApplicationProtocolNames;
import io.netty.handler.ssl.OptionalSslHandler;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslHandler;

/**
 * Sets up TLS if the client begins a handshake. Clear text passes, but only so that {@link Router}
 * can tell its sender what is wrong.
 */
final class TlsDetector extends OptionalSslHandler {
  TlsDetector(SslContext tls) {
    super(tls);
  }

  /** The context is the gRPC port's, and would agree on HTTP/2 with a client that offers it. */
  @Override
  protected SslHandler newSslHandler(ChannelHandlerContext context, SslContext tls) {
    SslHandler handler = tls.newHandler(context.alloc());
    String served = ApplicationProtocolNames.HTTP_1_1;
    handler
        .engine()
        .setHandshakeApplicationProtocolSelector(
            (engine, offered) -> offered.contains(served) ? served : "");
    return handler;
  }
}
