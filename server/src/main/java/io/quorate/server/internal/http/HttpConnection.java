package io.quorate.server.internal.http;

import static java.util.Objects.requireNonNull;

import io.grpc.Metadata;
import io.grpc.Status;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.ssl.SslHandler;
import io.quorate.server.internal.grpc.CallBridge;
import io.quorate.server.internal.grpc.TrackedConnection;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One client's connection. It serves one request at a time, and starts the next only when the
 * socket has taken the last response. So a client that never reads holds one response at most.
 */
final class HttpConnection extends SimpleChannelInboundHandler<HttpObject>
    implements ResponseWriter.Listener {
  private static final Logger LOG = LoggerFactory.getLogger(HttpConnection.class);

  private enum State {
    /** No byte of a request has come. */
    IDLE,
    /** A part of the request has come. */
    RECEIVING,
    /** The handler has the request. This state alone has no time limit of the connection's. */
    CALLING,
    /** The end of the response waits for the socket. */
    SENDING,
    /** The last response has been sent, and the client is yet to close its end. */
    CLOSING
  }

  private final SocketChannel channel;
  private final TrackedConnection memory;
  private final Router router;
  private final CallBridge bridge;
  private final StallTimer timer;
  private final PausingRequestDecoder decoder = new PausingRequestDecoder(this::onInput);
  private State state = State.IDLE;
  private @Nullable HttpCall call;
  private boolean hasBody = true;
  private boolean received;
  private boolean draining;

  HttpConnection(SocketChannel channel, Router router, CallBridge bridge, StallTimer timer) {
    this.channel = channel;
    this.memory = requireNonNull(channel.pipeline().get(TrackedConnection.class));
    this.router = router;
    this.bridge = bridge;
    this.timer = timer;
  }

  PausingRequestDecoder decoder() {
    return decoder;
  }

  /** Closes the connection as soon as it has no request under way. */
  void drain() {
    draining = true;
    if (state == State.IDLE || state == State.CLOSING) {
      close();
    }
  }

  /** Ends the request that is under way. */
  void stop() {
    Status status = Status.UNAVAILABLE.withDescription("the node is stopping");
    if (state == State.RECEIVING) {
      fail(HttpFailure.notApplied(status));
    } else if (state == State.CALLING) {
      fail(HttpFailure.of(status, new Metadata()));
    }
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    timer.onStall(this::close);
  }

  private void onInput() {
    if (state == State.IDLE) {
      state = State.RECEIVING;
      timer.onStall(this::onSlowRequest);
    }
  }

  private void onSlowRequest() {
    decoder.discard();
    fail(
        HttpFailure.notApplied(
            HttpResponseStatus.REQUEST_TIMEOUT,
            Status.DEADLINE_EXCEEDED.withDescription("the request arrived too slowly")));
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, HttpObject part) {
    if (part instanceof LastHttpContent) {
      received = true;
      decoder.pause();
    }
    if (state != State.RECEIVING) {
      return;
    }
    try {
      if (part.decoderResult().isFailure()) {
        decoder.discard();
        throw RefusedRequestException.malformed(part.decoderResult().cause());
      } else if (part instanceof HttpRequest request) {
        onHead(request);
      } else if (part instanceof HttpContent content) {
        onContent(content, requireNonNull(call));
      }
    } catch (RefusedRequestException e) {
      fail(e.failure());
    }
  }

  private void onHead(HttpRequest request) {
    hasBody = RequestHeaders.mayHaveBody(request);
    ResponseWriter writer = new ResponseWriter(channel, request, this);
    try {
      Route route = router.route(request, channel.pipeline().get(SslHandler.class) != null);
      call = HttpCall.start(bridge, channel, request, route, writer);
    } catch (RefusedRequestException e) {
      refuse(e.failure(), writer);
    }
    // The token has been checked by now, so a client that waits sends no body in vain.
    if (state == State.RECEIVING && HttpUtil.is100ContinueExpected(request)) {
      writer.sendContinue();
    }
  }

  private void onContent(HttpContent content, HttpCall started) {
    timer.countProgress(content.content().readableBytes());
    started.onContent(content.content());
    if (received && state == State.RECEIVING) {
      state = State.CALLING;
      timer.cancel();
      started.onEndOfBody();
    }
  }

  private void fail(HttpFailure failure) {
    if (call != null) {
      call.abort(failure);
    } else {
      refuse(failure, ResponseWriter.withoutRequest(channel, this));
    }
  }

  private void refuse(HttpFailure failure, ResponseWriter writer) {
    bridge.countRefusal(failure.status());
    writer.send(failure);
  }

  /** What follows a body that was not read to its end cannot be told from that body. */
  @Override
  public boolean canServeAnother() {
    return (received || !hasBody) && !draining && !decoder.isDiscarding();
  }

  @Override
  public void onProgress(int bytesWritten) {
    timer.countProgress(bytesWritten);
    memory.chargeUnwritten();
  }

  @Override
  public void onResponseQueued() {
    state = State.SENDING;
    timer.onStall(this::close);
  }

  @Override
  public void onResponseWritten(boolean keepAlive) {
    if (!channel.isActive()) {
      return;
    }
    if (call != null) {
      call.complete();
      call = null;
    }
    if (keepAlive && received && canServeAnother()) {
      state = State.IDLE;
      received = false;
      hasBody = true;
      timer.onIdle(this::close);
      decoder.resume(requireNonNull(channel.pipeline().context(decoder)));
      memory.chargeUnparsed(decoder.waitingBytes());
    } else if (draining && received) {
      close();
    } else {
      closeOutput();
    }
  }

  /** Closing at once, with bytes still coming in, would reset the socket and lose the response. */
  private void closeOutput() {
    state = State.CLOSING;
    decoder.discard();
    timer.onStall(this::close);
    SslHandler tls = channel.pipeline().get(SslHandler.class);
    var flushed = tls != null ? tls.closeOutbound() : channel.newSucceededFuture();
    flushed.addListener(
        done -> {
          var unused = channel.shutdownOutput();
        });
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    memory.chargeUnparsed(decoder.waitingBytes());
  }

  /** Netty reports this from within a write, which is too early for the handler. */
  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    if (channel.isWritable() && call != null) {
      channel.eventLoop().execute(call::onWritable);
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    state = State.CLOSING;
    if (call != null) {
      call.onDisconnected();
    }
    timer.cancel();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    // Any client can cause these two, by a reset or by a failed handshake.
    if (!(cause instanceof IOException || cause instanceof DecoderException)) {
      LOG.error("An HTTP request failed unexpectedly", cause);
    }
    close();
  }

  private void close() {
    decoder.discard();
    var unused = channel.close();
  }
}
