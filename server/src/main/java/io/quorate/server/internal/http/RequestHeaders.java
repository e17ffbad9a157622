package io.quorate.server.internal.http;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.grpc.Deadline;
import io.grpc.Metadata;
import io.grpc.Status;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.quorate.client.internal.security.Token;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the headers that mean the same on every route. */
final class RequestHeaders {
  private static final Pattern MILLIS = Pattern.compile("[0-9]{1,10}");

  private RequestHeaders() {}

  static boolean mayHaveBody(HttpRequest request) {
    return request.headers().contains(HttpHeaderNames.TRANSFER_ENCODING)
        || HttpUtil.getContentLength(request, 0L) > 0;
  }

  /** Refuses a body that is encoded in any way but chunks, which would be taken for its content. */
  static void checkEncodings(HttpRequest request) {
    if (request.protocolVersion().majorVersion() != 1) {
      throw new RefusedRequestException(
          HttpResponseStatus.HTTP_VERSION_NOT_SUPPORTED,
          Status.UNIMPLEMENTED,
          "this port speaks HTTP/1.1, and gRPC has a port of its own");
    }
    allowOnly(request, "transfer-encoding", "chunked");
    allowOnly(request, "content-encoding", "identity");
    allowOnly(request, "connect-content-encoding", "identity");
  }

  private static void allowOnly(HttpRequest request, String header, String supported) {
    List<String> values = request.headers().getAll(header);
    if (!values.isEmpty() && !String.join(",", values).equalsIgnoreCase(supported)) {
      throw new RefusedRequestException(
          HttpResponseStatus.NOT_IMPLEMENTED,
          Status.UNIMPLEMENTED,
          "the only supported " + header + " is " + supported);
    }
  }

  /** The headers that the call's interceptors read. */
  static Metadata metadata(HttpRequest request) {
    Metadata metadata = new Metadata();
    String authorization = request.headers().get(HttpHeaderNames.AUTHORIZATION);
    if (authorization != null) {
      metadata.put(Token.HEADER, authorization);
    }
    return metadata;
  }

  static @Nullable Deadline deadline(HttpRequest request) {
    String millis = request.headers().get("connect-timeout-ms");
    if (millis == null) {
      return null;
    } else if (!MILLIS.matcher(millis).matches() || Long.parseLong(millis) == 0) {
      throw RefusedRequestException.invalid(
          "Connect-Timeout-Ms must be a positive number of at most 10 digits");
    }
    return Deadline.after(Long.parseLong(millis), MILLISECONDS);
  }
}
