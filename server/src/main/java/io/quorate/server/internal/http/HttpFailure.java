package io.quorate.server.internal.http;

import static io.netty.handler.codec.http.HttpResponseStatus.BAD_REQUEST;
import static io.netty.handler.codec.http.HttpResponseStatus.CONFLICT;
import static io.netty.handler.codec.http.HttpResponseStatus.FORBIDDEN;
import static io.netty.handler.codec.http.HttpResponseStatus.GATEWAY_TIMEOUT;
import static io.netty.handler.codec.http.HttpResponseStatus.INTERNAL_SERVER_ERROR;
import static io.netty.handler.codec.http.HttpResponseStatus.NOT_IMPLEMENTED;
import static io.netty.handler.codec.http.HttpResponseStatus.SERVICE_UNAVAILABLE;
import static io.netty.handler.codec.http.HttpResponseStatus.TOO_MANY_REQUESTS;
import static io.netty.handler.codec.http.HttpResponseStatus.UNAUTHORIZED;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.protobuf.ByteString;
import io.grpc.Metadata;
import io.grpc.Status;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.quorate.server.internal.grpc.StatusMapper;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/**
 * A failed request, in the forms that the Connect protocol gives it. Raw values use the same.
 *
 * @param headers the call's trailers, among them its outcome, and any that HTTP asks for
 */
record HttpFailure(HttpResponseStatus httpStatus, Status status, Map<String, String> headers) {
  private static final HttpResponseStatus CLIENT_CLOSED =
      HttpResponseStatus.valueOf(499, "Client Closed Request");

  static HttpFailure of(Status status, Metadata trailers) {
    return new HttpFailure(httpStatusOf(status.getCode()), status, textOf(trailers));
  }

  static HttpFailure notApplied(Status status) {
    return of(status, StatusMapper.notAppliedTrailers());
  }

  /** For a cause that HTTP has a more exact status for than gRPC has. */
  static HttpFailure notApplied(HttpResponseStatus httpStatus, Status status) {
    return new HttpFailure(httpStatus, status, textOf(StatusMapper.notAppliedTrailers()));
  }

  HttpFailure with(CharSequence header, String value) {
    Map<String, String> more = new HashMap<>(headers);
    more.put(header.toString(), value);
    return new HttpFailure(httpStatus, status, more);
  }

  /**
   * The trailers go out as plain headers. Connect's clients merge headers and trailers into an
   * error's metadata, so they find the outcome under the same name as curl does.
   */
  HttpResponse head() {
    HttpResponse head = ResponseWriter.head(httpStatus, HttpHeaderValues.APPLICATION_JSON);
    headers.forEach(head.headers()::set);
    if (httpStatus.equals(UNAUTHORIZED)) {
      head.headers().set(HttpHeaderNames.WWW_AUTHENTICATE, "Bearer");
    }
    return head;
  }

  ByteString body() {
    return ByteString.copyFromUtf8(error() + "\n");
  }

  /** The last message of a stream that failed. */
  ByteString endOfStream() {
    JsonObject metadata = new JsonObject();
    headers.forEach(
        (name, value) -> {
          JsonArray values = new JsonArray();
          values.add(value);
          metadata.add(name, values);
        });
    JsonObject end = new JsonObject();
    end.add("error", error());
    end.add("metadata", metadata);
    return ByteString.copyFromUtf8(end.toString());
  }

  private JsonObject error() {
    Status.Code code = status.getCode();
    JsonObject error = new JsonObject();
    // Connect names its codes as gRPC does, but spells this one differently.
    error.addProperty(
        "code", code == Status.Code.CANCELLED ? "canceled" : code.name().toLowerCase(Locale.ROOT));
    if (status.getDescription() != null) {
      error.addProperty("message", status.getDescription());
    }
    return error;
  }

  private static Map<String, String> textOf(Metadata trailers) {
    Map<String, String> text = new HashMap<>();
    for (String name : trailers.keys()) {
      if (!name.endsWith(Metadata.BINARY_HEADER_SUFFIX)) {
        text.put(name, trailers.get(Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER)));
      }
    }
    return text;
  }

  private static HttpResponseStatus httpStatusOf(Status.Code code) {
    return switch (code) {
      case OK -> throw new IllegalArgumentException("the call did not fail");
      case INVALID_ARGUMENT, FAILED_PRECONDITION, OUT_OF_RANGE -> BAD_REQUEST;
      case UNAUTHENTICATED -> UNAUTHORIZED;
      case PERMISSION_DENIED -> FORBIDDEN;
      case NOT_FOUND -> HttpResponseStatus.NOT_FOUND;
      case ALREADY_EXISTS, ABORTED -> CONFLICT;
      case RESOURCE_EXHAUSTED -> TOO_MANY_REQUESTS;
      case CANCELLED -> CLIENT_CLOSED;
      case UNKNOWN, INTERNAL, DATA_LOSS -> INTERNAL_SERVER_ERROR;
      case UNIMPLEMENTED -> NOT_IMPLEMENTED;
      case UNAVAILABLE -> SERVICE_UNAVAILABLE;
      case DEADLINE_EXCEEDED -> GATEWAY_TIMEOUT;
    };
  }
}
