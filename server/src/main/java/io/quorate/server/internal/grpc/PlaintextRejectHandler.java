package io.quorate.server.internal.grpc;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http2.DefaultHttp2FrameWriter;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.util.ReferenceCountUtil;
import io.quorate.client.internal.grpc.AuthFailures;

/**
 * Tells a client that speaks clear text to a TLS port what is wrong, in words that any gRPC library
 * shows. TLS itself would only hang up.
 */
final class PlaintextRejectHandler extends ChannelInboundHandlerAdapter {
  /** HTTP/2 begins with "PRI", and TLS with a byte that is no letter. */
  private static final byte PLAINTEXT_FIRST_BYTE = 'P';

  private boolean rejected;

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    if (!rejected
        && !(message instanceof ByteBuf first && first.getByte(0) == PLAINTEXT_FIRST_BYTE)) {
      context.fireChannelRead(message);
      context.pipeline().remove(this);
      return;
    }
    ReferenceCountUtil.release(message);
    if (!rejected) {
      rejected = true;
      reject(context);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // If any of this fails, the client has gone.
  private static void reject(ChannelHandlerContext context) {
    try (var frames = new DefaultHttp2FrameWriter()) {
      ByteBuf why = Unpooled.copiedBuffer(AuthFailures.NEEDS_TLS, US_ASCII);
      long code = Http2Error.INADEQUATE_SECURITY.code();
      frames.writeSettings(context, new Http2Settings(), context.newPromise());
      frames.writeGoAway(context, 0, code, why, context.newPromise());
    }
    context.flush();
    // Closing at once, with bytes still coming in, would reset the socket and lose the notice.
    Runnable close = () -> context.close(context.voidPromise());
    context.executor().schedule(close, 5, SECONDS);
  }
}
