package io.quorate.server.internal.http;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import io.grpc.ServerMethodDefinition;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A call with one response, which is held back until the call's status is known. */
final class UnaryRoute implements Route {
  private final ServerMethodDefinition<?, ?> method;
  private final int maxBodyBytes;
  private final UnaryOperator<ByteString> toRequest;
  private final BiConsumer<Message, ResponseWriter> respond;
  private @Nullable Message response;

  UnaryRoute(
      ServerMethodDefinition<?, ?> method,
      int maxBodyBytes,
      UnaryOperator<ByteString> toRequest,
      BiConsumer<Message, ResponseWriter> respond) {
    this.method = method;
    this.maxBodyBytes = maxBodyBytes;
    this.toRequest = toRequest;
    this.respond = respond;
  }

  @Override
  public ServerMethodDefinition<?, ?> method() {
    return method;
  }

  @Override
  public int maxBodyBytes() {
    return maxBodyBytes;
  }

  @Override
  public ByteString toRequest(ByteString body) {
    return toRequest.apply(body);
  }

  @Override
  public void onStart(ResponseWriter writer) {}

  @Override
  public void onResponse(Message only, ResponseWriter writer) {
    response = only;
  }

  @Override
  public void onSuccess(ResponseWriter writer) {
    Message only = requireNonNull(response);
    response = null; // A slow reader would otherwise hold it twice.
    respond.accept(only, writer);
  }

  @Override
  public void onFailure(HttpFailure failure, ResponseWriter writer) {
    writer.send(failure);
  }
}
