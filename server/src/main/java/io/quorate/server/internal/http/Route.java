package io.quorate.server.internal.http;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import io.grpc.ServerMethodDefinition;

/** Translates one HTTP request into a gRPC call, and that call's output into the response. */
interface Route {
  ServerMethodDefinition<?, ?> method();

  int maxBodyBytes();

  /**
   * Makes the call's request, in protobuf's binary form.
   *
   * @throws RefusedRequestException if the body is malformed
   */
  ByteString toRequest(ByteString body);

  /** The handler has accepted the call. */
  void onStart(ResponseWriter writer);

  void onResponse(Message response, ResponseWriter writer);

  void onSuccess(ResponseWriter writer);

  void onFailure(HttpFailure failure, ResponseWriter writer);
}
