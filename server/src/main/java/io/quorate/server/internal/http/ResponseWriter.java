package io.quorate.server.internal.http;

import com.google.protobuf.ByteString;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;

/** Writes the response to one request, either whole or as a stream. */
@SuppressWarnings("FutureReturnValueIgnored") // A write that fails closes the connection.
final class ResponseWriter {
  /** A large body goes out in parts, so that a slow reader's progress shows. */
  private static final int PART_BYTES = 64 << 10;

  /** The connection's share in a response. */
  interface Listener {
    boolean canServeAnother();

    /** The socket's queue has grown, or has passed on so many bytes. */
    void onProgress(int bytesWritten);

    void onResponseQueued();

    /** Comes in a task of its own, never within a method of the writer. */
    void onResponseWritten(boolean keepAlive);
  }

  private final Channel channel;
  private final Listener listener;
  private final boolean headOnly;
  private final boolean chunksAllowed;
  private boolean keepAlive;

  ResponseWriter(Channel channel, HttpRequest request, Listener listener) {
    this.channel = channel;
    this.listener = listener;
    this.headOnly = request.method().equals(HttpMethod.HEAD);
    this.chunksAllowed = request.protocolVersion().equals(HttpVersion.HTTP_1_1);
    this.keepAlive = HttpUtil.isKeepAlive(request);
  }

  /** For the refusal of a request whose head could not be read. */
  static ResponseWriter withoutRequest(Channel channel, Listener listener) {
    var unknown = new DefaultHttpRequest(HttpVersion.HTTP_1_0, HttpMethod.GET, "/");
    return new ResponseWriter(channel, unknown, listener);
  }

  static HttpResponse head(HttpResponseStatus status) {
    return new DefaultHttpResponse(HttpVersion.HTTP_1_1, status);
  }

  static HttpResponse head(HttpResponseStatus status, CharSequence contentType) {
    HttpResponse head = head(status);
    head.headers().set(HttpHeaderNames.CONTENT_TYPE, contentType);
    return head;
  }

  boolean isReady() {
    return channel.isWritable();
  }

  void sendContinue() {
    channel.writeAndFlush(
        new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE));
  }

  void send(HttpFailure failure) {
    send(failure.head(), failure.body());
  }

  /** Sends a response whose status allows no body. */
  void send(HttpResponse head) {
    writeHead(head);
    finish();
  }

  void send(HttpResponse head, ByteString body) {
    HttpUtil.setContentLength(head, body.size());
    writeHead(head);
    if (!headOnly) {
      writeBody(body);
    }
    finish();
  }

  /** Without chunks, only the end of the connection can mark the end of the stream. */
  void startStream(HttpResponse head) {
    HttpUtil.setTransferEncodingChunked(head, chunksAllowed);
    keepAlive &= chunksAllowed;
    writeHead(head);
    flush();
  }

  void sendPart(ByteString part) {
    writeBody(part);
    flush();
  }

  void finish() {
    listener.onResponseQueued();
    channel
        .write(LastHttpContent.EMPTY_LAST_CONTENT)
        .addListener(
            written -> {
              if (written.isSuccess()) {
                channel.eventLoop().execute(() -> listener.onResponseWritten(keepAlive));
              }
            });
    flush();
  }

  private void writeHead(HttpResponse head) {
    keepAlive &= listener.canServeAnother();
    if (!keepAlive) {
      head.headers().set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
    } else if (!chunksAllowed) {
      head.headers().set(HttpHeaderNames.CONNECTION, HttpHeaderValues.KEEP_ALIVE);
    }
    BrowserGuard.restrict(head.headers());
    channel.write(head);
  }

  private void writeBody(ByteString body) {
    for (int start = 0; start < body.size(); start += PART_BYTES) {
      int size = Math.min(PART_BYTES, body.size() - start);
      ByteBuf part = channel.alloc().buffer(size);
      body.substring(start, start + size).asReadOnlyByteBufferList().forEach(part::writeBytes);
      channel.write(new DefaultHttpContent(part)).addListener(done -> listener.onProgress(size));
    }
  }

  private void flush() {
    channel.flush();
    listener.onProgress(0);
  }
}
