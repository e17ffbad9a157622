package io.quorate.security;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.protobuf.Empty;
import com.google.protobuf.Message;
import com.google.protobuf.Parser;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.protobuf.ProtoUtils;
import io.quorate.client.internal.security.Token;
import java.io.IOException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;

/**
 * A gRPC call of any method, given by its name. Responses are parsed as {@link Empty}, which keeps
 * their content as unknown fields.
 */
final class RawCall extends ClientCall.Listener<Empty> implements AutoCloseable {
  private final ClientCall<Message, Empty> call;
  private final BlockingQueue<Object> events = new LinkedBlockingQueue<>();
  private final CompletableFuture<Status> initialStatus = new CompletableFuture<>();
  private final CompletableFuture<Status> end = new CompletableFuture<>();

  /** An empty token stands for none. */
  RawCall(Channel channel, String method, String token) {
    var descriptor =
        MethodDescriptor.newBuilder(
                ProtoUtils.<Message>marshaller(Empty.getDefaultInstance()),
                ProtoUtils.marshaller(Empty.getDefaultInstance()))
            .setType(MethodDescriptor.MethodType.BIDI_STREAMING)
            .setFullMethodName(method)
            .build();
    call = channel.newCall(descriptor, CallOptions.DEFAULT.withDeadlineAfter(150, SECONDS));
    Metadata headers = new Metadata();
    if (!token.isEmpty()) {
      headers.put(Token.HEADER, Token.SCHEME + token);
    }
    call.start(this, headers);
    call.request(Integer.MAX_VALUE);
  }

  RawCall send(Message request) {
    call.sendMessage(request);
    return this;
  }

  RawCall sendOnly(Message request) {
    send(request).call.halfClose();
    return this;
  }

  <M> M next(Parser<M> parser) throws InterruptedException, IOException {
    Object event = events.take();
    if (event instanceof Status status) {
      throw status.asRuntimeException();
    }
    return parser.parseFrom(((Empty) event).toByteString());
  }

  /** OK as soon as the node begins to respond, and otherwise why it did not. */
  Status initialStatus() {
    return initialStatus.join();
  }

  Status end() {
    return end.join();
  }

  @Override
  public void onHeaders(Metadata headers) {
    initialStatus.complete(Status.OK);
  }

  @Override
  public void onMessage(Empty message) {
    events.add(message);
  }

  @Override
  public void onClose(Status status, Metadata trailers) {
    events.add(status);
    initialStatus.complete(status);
    end.complete(status);
  }

  @Override
  public void close() {
    call.cancel("done", null);
  }
}
