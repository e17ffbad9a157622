package io.quorate.server.internal.health;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.timeout.ReadTimeoutHandler;
import io.quorate.client.internal.grpc.NettyLoop;
import io.quorate.server.internal.grpc.TcpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.function.Supplier;

/** Serves metrics and probes, on a loop of its own so that a scrape delays no call. */
public final class HttpEndpoint implements AutoCloseable {
  private static final int READ_TIMEOUT_SECONDS = 10;

  private final NettyLoop loop = new NettyLoop("quorate-http");
  private final Supplier<String> metrics;
  private final HealthProbes health;

  public HttpEndpoint(Supplier<String> metrics, HealthProbes health) {
    this.metrics = metrics;
    this.health = health;
  }

  public void start(InetSocketAddress listen) throws IOException {
    TcpServer.listen(loop, listen, this::serve);
  }

  private void serve(Channel channel) {
    ReadTimeoutHandler timeout = new ReadTimeoutHandler(READ_TIMEOUT_SECONDS);
    channel.pipeline().addLast(timeout, new HttpServerCodec(), new Handler());
  }

  @Override
  public void close() {
    loop.close();
  }

  private FullHttpResponse answer(HttpRequest request) {
    if (request.decoderResult().isFailure()) {
      return text(HttpResponseStatus.BAD_REQUEST, "malformed request\n");
    }
    return switch (request.uri().split("\\?", 2)[0]) {
      case "/metrics" -> text(HttpResponseStatus.OK, metrics.get());
      case "/livez" -> probeResponse("live", health.whyNotLive());
      case "/readyz" -> probeResponse("ready", health.whyNotReady());
      default -> text(HttpResponseStatus.NOT_FOUND, "try /metrics, /livez or /readyz\n");
    };
  }

  private static FullHttpResponse probeResponse(String good, Optional<String> whyNot) {
    return whyNot
        .map(why -> text(HttpResponseStatus.SERVICE_UNAVAILABLE, "not " + good + ": " + why + "\n"))
        .orElseGet(() -> text(HttpResponseStatus.OK, good + "\n"));
  }

  private static FullHttpResponse text(HttpResponseStatus status, String body) {
    byte[] bytes = body.getBytes(UTF_8);
    var response =
        new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, status, Unpooled.wrappedBuffer(bytes));
    response
        .headers()
        .set(HttpHeaderNames.CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")
        .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE)
        .setInt(HttpHeaderNames.CONTENT_LENGTH, bytes.length);
    return response;
  }

  /** Answers one request for each connection. */
  private final class Handler extends SimpleChannelInboundHandler<Object> {
    private boolean answered;

    @Override
    protected void channelRead0(ChannelHandlerContext context, Object message) {
      if (message instanceof HttpRequest request && !answered) {
        answered = true;
        var unused =
            context.writeAndFlush(answer(request)).addListener(ChannelFutureListener.CLOSE);
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      var unused = context.close();
    }
  }
}
