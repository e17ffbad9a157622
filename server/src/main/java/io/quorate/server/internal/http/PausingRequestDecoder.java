package io.quorate.server.internal.http;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import java.util.List;

/**
 * Decodes one request at a time. Those that were sent ahead wait as bytes, which take far less
 * memory than parsed headers. The socket is still read meanwhile, since that is the only way to
 * notice that a waiting call's client has gone.
 */
final class PausingRequestDecoder extends HttpRequestDecoder {
  /** Enough for the longest name with every byte escaped. */
  private static final int MAX_LINE_BYTES = 4 << 10;

  private static final int MAX_HEADER_BYTES = 8 << 10;
  private static final int MAX_HEADERS = 100;
  private static final int MAX_WAITING_BYTES = 64 << 10;

  private final HeaderCount headers;
  private final Runnable onInput;
  private boolean paused;
  private boolean discarding;

  /** The task runs before any bytes of a request are decoded. */
  PausingRequestDecoder(Runnable onInput) {
    this(onInput, new HeaderCount());
  }

  private PausingRequestDecoder(Runnable onInput, HeaderCount headers) {
    super(
        new HttpDecoderConfig()
            .setMaxInitialLineLength(MAX_LINE_BYTES)
            .setMaxHeaderSize(MAX_HEADER_BYTES)
            .setMaxChunkSize(64 << 10)
            .setHeadersFactory(headers.countedIn(DefaultHttpHeadersFactory.headersFactory()))
            .setTrailersFactory(headers.countedIn(DefaultHttpHeadersFactory.trailersFactory())));
    this.onInput = onInput;
    this.headers = headers;
  }

  void pause() {
    paused = true;
  }

  /** Goes on to the next request, which may be passed down the pipeline within this method. */
  void resume(ChannelHandlerContext context) {
    paused = false;
    headers.count = 0;
    try {
      channelRead(context, Unpooled.EMPTY_BUFFER);
    } catch (Exception e) {
      context.fireExceptionCaught(e);
    }
  }

  /** Drops all further input. */
  void discard() {
    discarding = true;
  }

  /** Whether input is being dropped, so that the present response must be the last. */
  boolean isDiscarding() {
    return discarding;
  }

  int waitingBytes() {
    return actualReadableBytes();
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf input, List<Object> output)
      throws Exception {
    discarding |= !context.channel().isActive();
    discarding |= paused && input.readableBytes() > MAX_WAITING_BYTES;
    if (discarding) {
      input.skipBytes(input.readableBytes());
    } else if (!paused) {
      onInput.run();
      super.decode(context, input, output);
    }
  }

  /** A request that the end of its connection cut short is never to be served. */
  @Override
  protected void decodeLast(ChannelHandlerContext context, ByteBuf input, List<Object> output) {}

  /**
   * Netty bounds only the headers' bytes, and a tiny header takes 25 times its size once parsed.
   */
  private static final class HeaderCount {
    private int count;

    DefaultHttpHeadersFactory countedIn(DefaultHttpHeadersFactory factory) {
      return factory.withNameValidator(
          name -> {
            if (++count > MAX_HEADERS) {
              throw new TooLongHttpHeaderException("more than " + MAX_HEADERS + " headers");
            }
            factory.getNameValidator().validateName(name);
          });
    }
  }
}
