package io.quorate.server.internal.rpc;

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
import io.quorate.client.internal.runtime.Refusals;

/**
 * Tells a client that speaks clear text to a TLS port what is wrong, in words that any gRPC library
 * shows. TLS itself would only hang up.
 */
final class ClearTextNotice extends ChannelInboundHandlerAdapter {
  /** HTTP/2 begins with "PRI", and TLS with a byte that is no letter. */
  private static final byte CLEAR_TEXT = 'P';

  private boolean told;

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    if (!told && !(message instanceof ByteBuf first && first.getByte(0) == CLEAR_TEXT)) {
      context.fireChannelRead(message);
      context.pipeline().remove(this);
      return;
    }
    ReferenceCountUtil.release(message);
    if (!told) {
      told = true;
      tell(context);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // If any of this fails, the client has gone.
  private static void tell(ChannelHandlerContext context) {
    try (var frames = new DefaultHttp2FrameWriter()) {
      ByteBuf why = Unpooled.copiedBuffer(Refusals.NEEDS_TLS, US_ASCII);
      long code = Http2Error.INADEQUATE_SECURITY.code();
      frames.writeSettings(context, new Http2Settings(), context.newPromise());
      frames.writeGoAway(context, 0, code, why, context.newPromise());
    }
    context.flush();
    // Closing at once, with bytes still coming in, would reset the socket and lose the notice.
    Runnable hangUp = () -> context.close(context.voidPromise());
    context.executor().schedule(hangUp, 5, SECONDS);
  }
}
