package io.quorate.server.internal.http;

import com.google.common.base.Ascii;
import io.grpc.Status;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;

/** Refuses a request before any handler has seen it, so it certainly has no effect. */
final class RefusedRequestException extends RuntimeException {
  /** A library's message may quote the whole of a bad request. */
  private static final int MAX_MESSAGE_LENGTH = 400;

  private final HttpFailure failure;

  RefusedRequestException(HttpResponseStatus httpStatus, Status status, String why) {
    this(
        HttpFailure.notApplied(
            httpStatus, status.withDescription(Ascii.truncate(why, MAX_MESSAGE_LENGTH, "..."))));
  }

  private RefusedRequestException(HttpFailure failure) {
    super(failure.status().getDescription(), null, false, false);
    this.failure = failure;
  }

  static RefusedRequestException invalid(String why) {
    return new RefusedRequestException(
        HttpResponseStatus.BAD_REQUEST, Status.INVALID_ARGUMENT, why);
  }

  /** For a request that Netty could not decode. */
  static RefusedRequestException malformed(Throwable cause) {
    HttpResponseStatus httpStatus = HttpResponseStatus.BAD_REQUEST;
    if (cause instanceof TooLongHttpLineException) {
      httpStatus = HttpResponseStatus.REQUEST_URI_TOO_LONG;
    } else if (cause instanceof TooLongHttpHeaderException) {
      httpStatus = HttpResponseStatus.REQUEST_HEADER_FIELDS_TOO_LARGE;
    }
    return new RefusedRequestException(
        httpStatus, Status.INVALID_ARGUMENT, "malformed request: " + cause.getMessage());
  }

  static RefusedRequestException methodNotAllowed(String allowed) {
    Status status = Status.UNIMPLEMENTED.withDescription("this path takes only " + allowed);
    return new RefusedRequestException(
        HttpFailure.notApplied(HttpResponseStatus.METHOD_NOT_ALLOWED, status)
            .with(HttpHeaderNames.ALLOW, allowed));
  }

  HttpFailure failure() {
    return failure;
  }
}
