package io.quorate.server.internal.http;

import static io.netty.handler.codec.http.HttpHeaderNames.ETAG;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import io.grpc.MethodDescriptor;
import io.grpc.ServerMethodDefinition;
import io.grpc.Status;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.quorate.client.internal.wire.DurationText;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.proto.v1.CompareAndSetRequest;
import io.quorate.proto.v1.CompareAndSetResponse;
import io.quorate.proto.v1.DeleteRequest;
import io.quorate.proto.v1.DeleteResponse;
import io.quorate.proto.v1.GetRequest;
import io.quorate.proto.v1.GetResponse;
import io.quorate.proto.v1.KeyValueGrpc;
import io.quorate.proto.v1.PutRequest;
import io.quorate.proto.v1.PutResponse;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** Serves keys as HTTP resources. Each request becomes one call of the {@code KeyValue} service. */
final class RawValues {
  static final String PATH = "/v1/kv/";

  private static final String TTL = "ttl";

  /** What a request says about its key. */
  private record KeyRequest(
      String key,
      Optional<Long> ttlMillis,
      Optional<EntityTags> ifMatch,
      Optional<EntityTags> ifNoneMatch) {}

  private final Function<MethodDescriptor<?, ?>, ServerMethodDefinition<?, ?>> handlers;

  RawValues(Function<MethodDescriptor<?, ?>, ServerMethodDefinition<?, ?>> handlers) {
    this.handlers = handlers;
  }

  Route route(HttpRequest request, RequestTarget target) {
    return switch (request.method().name()) {
      case "GET", "HEAD" -> get(read(request, target));
      case "PUT" -> put(read(request, target));
      case "DELETE" -> delete(read(request, target));
      default -> throw RefusedRequestException.methodNotAllowed("GET, HEAD, PUT, DELETE");
    };
  }

  private static KeyRequest read(HttpRequest request, RequestTarget target) {
    if (request.headers().contains(HttpHeaderNames.CONTENT_RANGE)) {
      throw RefusedRequestException.invalid("a value is written whole, without Content-Range");
    }
    Map<String, String> parameters = target.parameters();
    for (String name : parameters.keySet()) {
      // Ignoring it could write a key that never expires, or one whose name was cut at a "?".
      if (!name.equals(TTL) || !request.method().equals(HttpMethod.PUT)) {
        throw RefusedRequestException.invalid(
            "unknown parameter %s: only PUT takes one, which is ttl. In a name, write ? as %%3F."
                .formatted(Strings.quote(name)));
      }
    }
    return new KeyRequest(
        RequestTarget.decode(target.path().substring(PATH.length())),
        Optional.ofNullable(parameters.get(TTL)).map(RawValues::millisOf),
        EntityTags.in(request, "If-Match"),
        EntityTags.in(request, "If-None-Match"));
  }

  private static long millisOf(String ttl) {
    try {
      return DurationText.parse(ttl, ChronoUnit.SECONDS).toMillis();
    } catch (IllegalArgumentException e) {
      throw RefusedRequestException.invalid("the ttl " + e.getMessage());
    }
  }

  private Route get(KeyRequest request) {
    return call(
        KeyValueGrpc.getGetMethod(),
        body -> GetRequest.newBuilder().setKey(request.key()).build(),
        GetResponse.class,
        (found, writer) -> sendValue(request, found, writer));
  }

  private static void sendValue(KeyRequest request, GetResponse found, ResponseWriter writer) {
    long version = found.getVersion();
    if (!found.getFound()) {
      writer.send(absent(request));
    } else if (request.ifMatch().filter(tags -> !tags.matchStrongly(version)).isPresent()) {
      writer.send(comparisonFailed(version));
    } else if (request.ifNoneMatch().filter(tags -> tags.matchWeakly(version)).isPresent()) {
      writer.send(tagged(HttpResponseStatus.NOT_MODIFIED, version));
    } else {
      HttpResponse head = tagged(HttpResponseStatus.OK, version);
      // Whatever type the writer gave, a browser must never take a value for a page.
      head.headers().set(HttpHeaderNames.CONTENT_TYPE, HttpHeaderValues.APPLICATION_OCTET_STREAM);
      if (found.getExpiresAtMs() != 0) {
        head.headers().set("quorate-expires-at-ms", Long.toString(found.getExpiresAtMs()));
      }
      writer.send(head, found.getValue());
    }
  }

  private Route put(KeyRequest request) {
    if (request.ifNoneMatch().isPresent()) {
      if (!request.ifNoneMatch().get().isAny() || request.ifMatch().isPresent()) {
        throw RefusedRequestException.invalid(
            "for a PUT, If-None-Match must be *, and cannot go with If-Match");
      }
      return compareAndSet(request, 0, HttpResponseStatus.CREATED);
    } else if (request.ifMatch().isPresent()) {
      return compareAndSet(request, request.ifMatch().get().onlyVersion(), HttpResponseStatus.OK);
    }
    PutRequest.Builder put = PutRequest.newBuilder().setKey(request.key());
    request.ttlMillis().ifPresent(put::setTtlMs);
    return call(
        KeyValueGrpc.getPutMethod(),
        value -> put.build().toBuilder().setValue(value).build(),
        PutResponse.class,
        (done, writer) ->
            writer.send(tagged(HttpResponseStatus.OK, done.getVersion()), ByteString.EMPTY));
  }

  private Route compareAndSet(KeyRequest request, long expected, HttpResponseStatus success) {
    CompareAndSetRequest.Builder swap =
        CompareAndSetRequest.newBuilder().setKey(request.key()).setExpectedVersion(expected);
    request.ttlMillis().ifPresent(swap::setTtlMs);
    return call(
        KeyValueGrpc.getCompareAndSetMethod(),
        value -> swap.build().toBuilder().setValue(value).build(),
        CompareAndSetResponse.class,
        (result, writer) -> {
          if (result.getSucceeded()) {
            writer.send(tagged(success, result.getVersion()), ByteString.EMPTY);
          } else {
            writer.send(comparisonFailed(result.getVersion()));
          }
        });
  }

  private Route delete(KeyRequest request) {
    if (request.ifNoneMatch().isPresent()) {
      throw RefusedRequestException.invalid("a DELETE takes If-Match, and not If-None-Match");
    }
    DeleteRequest.Builder delete = DeleteRequest.newBuilder().setKey(request.key());
    request
        .ifMatch()
        .filter(tags -> !tags.isAny())
        .ifPresent(tags -> delete.setExpectedVersion(tags.onlyVersion()));
    return call(
        KeyValueGrpc.getDeleteMethod(),
        body -> delete.build(),
        DeleteResponse.class,
        (result, writer) -> {
          if (result.getDeleted()) {
            writer.send(ResponseWriter.head(HttpResponseStatus.NO_CONTENT));
          } else {
            writer.send(request.ifMatch().isPresent() ? comparisonFailed(0) : absent(request));
          }
        });
  }

  /**
   * The route outlives the body's charge to the connection, so no lambda here may keep the body.
   */
  private <Q extends Message, A> Route call(
      MethodDescriptor<Q, A> method,
      Function<ByteString, Q> toRequest,
      Class<A> responseType,
      BiConsumer<A, ResponseWriter> respond) {
    return new UnaryRoute(
        handlers.apply(method),
        Limits.MAX_VALUE_BYTES,
        body -> toRequest.apply(body).toByteString(),
        (response, writer) -> respond.accept(responseType.cast(response), writer));
  }

  private static HttpResponse tagged(HttpResponseStatus status, long version) {
    HttpResponse head = ResponseWriter.head(status);
    head.headers().set(ETAG, EntityTags.of(version));
    return head;
  }

  private static HttpFailure absent(KeyRequest request) {
    return HttpFailure.notApplied(
        Status.NOT_FOUND.withDescription("there is no key " + Strings.quote(request.key())));
  }

  /** The version is 0 if the key is absent, or if the call does not tell. */
  private static HttpFailure comparisonFailed(long version) {
    HttpFailure failure =
        HttpFailure.notApplied(
            HttpResponseStatus.PRECONDITION_FAILED,
            Status.FAILED_PRECONDITION.withDescription("the key is not as the request expects"));
    return version == 0 ? failure : failure.with(ETAG, EntityTags.of(version));
  }
}
