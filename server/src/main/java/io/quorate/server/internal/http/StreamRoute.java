package io.quorate.server.internal.http;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Message;
import io.grpc.ServerMethodDefinition;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.quorate.server.internal.grpc.CallBridge;
import java.nio.ByteBuffer;

/**
 * A call with a stream of responses, by the Connect protocol. Each message is in an envelope: a
 * byte of flags, and four of length. The HTTP status is always 200, and the last message has the
 * call's.
 */
final class StreamRoute implements Route {
  private static final int ENVELOPE_BYTES = 5;
  private static final byte NO_FLAGS = 0;
  private static final byte END_OF_STREAM = 2;

  private final ServerMethodDefinition<?, ?> method;
  private final Descriptor requestType;
  private final MessageFormat format;
  private boolean started;

  StreamRoute(ServerMethodDefinition<?, ?> method, Descriptor requestType, MessageFormat format) {
    this.method = method;
    this.requestType = requestType;
    this.format = format;
  }

  @Override
  public ServerMethodDefinition<?, ?> method() {
    return method;
  }

  @Override
  public int maxBodyBytes() {
    return CallBridge.MAX_REQUEST_BYTES;
  }

  @Override
  public ByteString toRequest(ByteString body) {
    int length = body.size() - ENVELOPE_BYTES;
    if (length < 0 || !body.startsWith(envelope(NO_FLAGS, length))) {
      throw RefusedRequestException.invalid(
          "the body must be one message, after a zero byte and its length in four bytes");
    }
    return format.toBinary(body.substring(ENVELOPE_BYTES), requestType);
  }

  @Override
  public void onStart(ResponseWriter writer) {
    if (!started) {
      started = true;
      writer.startStream(ResponseWriter.head(HttpResponseStatus.OK, format.contentType(true)));
    }
  }

  @Override
  public void onResponse(Message response, ResponseWriter writer) {
    send(NO_FLAGS, format.encode(response), writer);
  }

  @Override
  public void onSuccess(ResponseWriter writer) {
    send(END_OF_STREAM, ByteString.copyFromUtf8("{}"), writer);
    writer.finish();
  }

  @Override
  public void onFailure(HttpFailure failure, ResponseWriter writer) {
    send(END_OF_STREAM, failure.endOfStream(), writer);
    writer.finish();
  }

  private void send(byte flags, ByteString message, ResponseWriter writer) {
    onStart(writer);
    writer.sendPart(envelope(flags, message.size()).concat(message));
  }

  private static ByteString envelope(byte flags, int length) {
    return ByteString.copyFrom(
        ByteBuffer.allocate(ENVELOPE_BYTES).put(flags).putInt(length).array());
  }
}
