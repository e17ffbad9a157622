package io.quorate.server.internal.http;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import io.grpc.Deadline;
import io.grpc.Metadata;
import io.grpc.Status;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.quorate.server.internal.grpc.BridgedCall;
import io.quorate.server.internal.grpc.CallBridge;

/**
 * Connects one request to the call that serves it. The call starts with the request's head, so the
 * token is checked before any of the body is kept, and the body is charged as it arrives.
 */
final class HttpCall {
  private final Output output;
  private final BridgedCall call;

  private HttpCall(Output output, BridgedCall call) {
    this.output = output;
    this.call = call;
  }

  static HttpCall start(
      CallBridge bridge, Channel channel, HttpRequest request, Route route, ResponseWriter writer) {
    Metadata headers = RequestHeaders.metadata(request);
    Deadline deadline = RequestHeaders.deadline(request);
    Output output = new Output(route, writer);
    HttpCall started =
        new HttpCall(output, bridge.start(route.method(), channel, headers, deadline, output));
    started.checkSize(HttpUtil.getContentLength(request, 0L));
    return started;
  }

  void onContent(ByteBuf content) {
    int size = content.readableBytes();
    checkSize((long) output.body.size() + size);
    if (!output.closed) {
      output.body.write(ByteBufUtil.getBytes(content), 0, size);
      call.onBytesReceived(size);
    }
  }

  /**
   * Lets the handler start.
   *
   * @throws RefusedRequestException if the body is malformed
   */
  void onEndOfBody() {
    ByteString request = output.route.toRequest(output.body.toByteString());
    output.dropBody();
    call.onRequest(request);
  }

  void onWritable() {
    call.onReady();
  }

  /** Answers with the failure in place of the handler. */
  void abort(HttpFailure failure) {
    call.cancel(failure.status());
    output.fail(failure);
  }

  void complete() {
    call.complete();
  }

  void onDisconnected() {
    call.cancel(Status.CANCELLED);
  }

  private void checkSize(long bytes) {
    int limit = output.route.maxBodyBytes();
    if (bytes > limit) {
      abort(
          HttpFailure.notApplied(
              HttpResponseStatus.REQUEST_ENTITY_TOO_LARGE,
              Status.RESOURCE_EXHAUSTED.withDescription(
                  "the body may have at most " + limit + " bytes")));
    }
  }

  /** Passes the handler's output to the route. Closing it also frees what has come of the body. */
  private static final class Output implements BridgedCall.Responder {
    private final Route route;
    private final ResponseWriter writer;
    private ByteString.Output body = ByteString.newOutput();
    private boolean closed;

    Output(Route route, ResponseWriter writer) {
      this.route = route;
      this.writer = writer;
    }

    @Override
    public boolean isReady() {
      return writer.isReady();
    }

    @Override
    public void sendHeaders() {
      route.onStart(writer);
    }

    @Override
    public void sendMessage(Message response) {
      route.onResponse(response, writer);
    }

    @Override
    public void close(Status status, Metadata trailers) {
      if (status.isOk()) {
        closed = true;
        route.onSuccess(writer);
      } else {
        fail(HttpFailure.of(status, trailers));
      }
    }

    void fail(HttpFailure failure) {
      if (!closed) {
        closed = true;
        dropBody();
        route.onFailure(failure, writer);
      }
    }

    /** Resetting it would keep its last and largest buffer. */
    void dropBody() {
      body = ByteString.newOutput();
    }
  }
}
