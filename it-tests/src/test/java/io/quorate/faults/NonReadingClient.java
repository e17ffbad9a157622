package io.quorate.faults;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.DefaultHttp2HeadersEncoder;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2FrameTypes;
import io.netty.handler.codec.http2.Http2HeadersEncoder;
import io.quorate.client.internal.wire.Address;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;

/** An HTTP/2 client that does not even read its socket, which no gRPC library can be made to do. */
final class NonReadingClient implements AutoCloseable {
  private static final int END_OF_HEADERS_AND_STREAM = 5;

  private final Socket socket = new Socket();
  private final Http2HeadersEncoder headers = new DefaultHttp2HeadersEncoder();
  private int stream = -1;
  private boolean cutOff;

  NonReadingClient(Address node) throws IOException {
    socket.setReceiveBufferSize(4096);
    socket.connect(new InetSocketAddress(node.host(), node.port()));
    socket.getOutputStream().write("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n".getBytes(US_ASCII));
    send(Http2FrameTypes.SETTINGS, 0, 0, new byte[0]);
  }

  void call(String method) throws Http2Exception {
    stream += 2;
    ByteBuf block = Unpooled.buffer();
    var request = new DefaultHttp2Headers().method("POST").scheme("http").path("/" + method);
    headers.encodeHeaders(
        stream, request.add("content-type", "application/grpc").add("te", "trailers"), block);
    send(Http2FrameTypes.HEADERS, END_OF_HEADERS_AND_STREAM, stream, ByteBufUtil.getBytes(block));
  }

  /**
   * Only a failed write reveals a closed connection, so this sends a frame that needs no answer.
   */
  boolean isCutOff() {
    send(Http2FrameTypes.WINDOW_UPDATE, 0, 0, new byte[] {0, 0, 0, 1});
    return cutOff;
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private void send(byte type, int flags, int streamId, byte[] payload) {
    ByteBuffer frame = ByteBuffer.allocate(9 + payload.length);
    frame.putInt((payload.length << 8) | type).put((byte) flags).putInt(streamId).put(payload);
    try {
      socket.getOutputStream().write(frame.array());
    } catch (IOException e) {
      cutOff = true;
    }
  }
}
