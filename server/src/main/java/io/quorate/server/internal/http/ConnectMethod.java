package io.quorate.server.internal.http;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import io.grpc.MethodDescriptor.MethodType;
import io.grpc.ServerMethodDefinition;
import io.grpc.Status;
import io.grpc.protobuf.ProtoMethodDescriptorSupplier;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.quorate.server.internal.grpc.CallBridge;

/** A gRPC method as the Connect protocol serves it. All that it needs is in the method's schema. */
record ConnectMethod(ServerMethodDefinition<?, ?> method, Descriptor requestType) {
  static ConnectMethod of(ServerMethodDefinition<?, ?> method) {
    var schema =
        (ProtoMethodDescriptorSupplier)
            requireNonNull(method.getMethodDescriptor().getSchemaDescriptor());
    return new ConnectMethod(method, schema.getMethodDescriptor().getInputType());
  }

  Route route(HttpRequest request) {
    if (!request.method().equals(HttpMethod.POST)) {
      throw RefusedRequestException.methodNotAllowed("POST");
    }
    String version = request.headers().get("connect-protocol-version", "1");
    if (!version.equals("1")) {
      throw RefusedRequestException.invalid("Connect-Protocol-Version must be 1");
    }
    MethodType type = method.getMethodDescriptor().getType();
    return switch (type) {
      case UNARY -> unary(formatOf(request, false));
      case SERVER_STREAMING -> new StreamRoute(method, requestType, formatOf(request, true));
      default ->
          throw new RefusedRequestException(
              HttpResponseStatus.NOT_IMPLEMENTED,
              Status.UNIMPLEMENTED,
              "a call with a stream of requests needs gRPC");
    };
  }

  private Route unary(MessageFormat format) {
    return new UnaryRoute(
        method,
        CallBridge.MAX_REQUEST_BYTES,
        body -> format.toBinary(body, requestType),
        (response, writer) ->
            writer.send(
                ResponseWriter.head(HttpResponseStatus.OK, format.contentType(false)),
                format.encode(response)));
  }

  /**
   * Being strict here also keeps out forms: a browser sends none of these types to another origin
   * before it has asked for permission, which it never gets.
   */
  private static MessageFormat formatOf(HttpRequest request, boolean streaming) {
    String given = String.valueOf(HttpUtil.getMimeType(request)).strip();
    for (MessageFormat format : MessageFormat.values()) {
      if (format.contentType(streaming).equalsIgnoreCase(given)) {
        return format;
      }
    }
    throw new RefusedRequestException(
        HttpResponseStatus.UNSUPPORTED_MEDIA_TYPE,
        Status.INVALID_ARGUMENT,
        "this call needs the header Content-Type: %s, or %s"
            .formatted(
                MessageFormat.JSON.contentType(streaming),
                MessageFormat.BINARY.contentType(streaming)));
  }
}
