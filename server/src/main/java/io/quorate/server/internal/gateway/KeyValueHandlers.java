package io.quorate.server.internal.gateway;

import io.grpc.ServerMethodDefinition;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.Versioned;
import io.quorate.proto.v1.CompareAndSetRequest;
import io.quorate.proto.v1.CompareAndSetResponse;
import io.quorate.proto.v1.DeleteRequest;
import io.quorate.proto.v1.DeleteResponse;
import io.quorate.proto.v1.Entry;
import io.quorate.proto.v1.GetRequest;
import io.quorate.proto.v1.GetResponse;
import io.quorate.proto.v1.KeyValueGrpc;
import io.quorate.proto.v1.ListRequest;
import io.quorate.proto.v1.ListResponse;
import io.quorate.proto.v1.PutRequest;
import io.quorate.proto.v1.PutResponse;
import io.quorate.proto.v1.RenewRequest;
import io.quorate.proto.v1.RenewResponse;
import io.quorate.proto.v1.WatchRequest;
import io.quorate.server.internal.grpc.GrpcBindings;
import io.quorate.server.internal.security.Permission;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The gateway's key-value calls. */
final class KeyValueHandlers {
  private KeyValueHandlers() {}

  static List<ServerMethodDefinition<?, ?>> on(GatewayMethodBinder binder) {
    return List.of(
        binder.unary(
            KeyValueGrpc.getGetMethod(),
            Permission.READ,
            GetRequest::getKey,
            KeyValueHandlers::get),
        binder.unary(
            KeyValueGrpc.getPutMethod(),
            Permission.WRITE,
            PutRequest::getKey,
            KeyValueHandlers::put),
        binder.unary(
            KeyValueGrpc.getDeleteMethod(),
            Permission.WRITE,
            DeleteRequest::getKey,
            KeyValueHandlers::delete),
        binder.unary(
            KeyValueGrpc.getCompareAndSetMethod(),
            Permission.WRITE,
            CompareAndSetRequest::getKey,
            KeyValueHandlers::compareAndSet),
        binder.unary(
            KeyValueGrpc.getRenewMethod(),
            Permission.WRITE,
            RenewRequest::getKey,
            KeyValueHandlers::renew),
        binder.unary(
            KeyValueGrpc.getListMethod(),
            Permission.READ,
            ListRequest::getPrefix,
            KeyValueHandlers::list),
        binder.stream(KeyValueGrpc.getWatchMethod(), WatchRequest::getKey, WatchStream::serve));
  }

  private static CompletableFuture<GetResponse> get(Quorate quorate, GetRequest request) {
    return quorate
        .keyValue()
        .getAsync(request.getKey())
        .thenApply(
            found -> {
              GetResponse.Builder response = GetResponse.newBuilder().setFound(found.isPresent());
              found.ifPresent(
                  v ->
                      response
                          .setValue(GrpcBindings.wrap(v.value()))
                          .setVersion(v.version())
                          .setExpiresAtMs(expiresAtMs(v)));
              return response.build();
            });
  }

  private static CompletableFuture<PutResponse> put(Quorate quorate, PutRequest request) {
    KeyValue keyValue = fenced(quorate, request.hasFencingToken(), request.getFencingToken());
    return expiring(keyValue, request.hasTtlMs(), request.getTtlMs())
        .putAsync(request.getKey(), request.getValue().toByteArray())
        .thenApply(version -> PutResponse.newBuilder().setVersion(version).build());
  }

  private static CompletableFuture<DeleteResponse> delete(Quorate quorate, DeleteRequest request) {
    KeyValue keyValue = fenced(quorate, request.hasFencingToken(), request.getFencingToken());
    CompletableFuture<Boolean> deleted =
        request.hasExpectedVersion()
            ? keyValue.compareAndDeleteAsync(request.getKey(), request.getExpectedVersion())
            : keyValue.deleteAsync(request.getKey());
    return deleted.thenApply(was -> DeleteResponse.newBuilder().setDeleted(was).build());
  }

  private static CompletableFuture<CompareAndSetResponse> compareAndSet(
      Quorate quorate, CompareAndSetRequest request) {
    KeyValue keyValue = fenced(quorate, request.hasFencingToken(), request.getFencingToken());
    return expiring(keyValue, request.hasTtlMs(), request.getTtlMs())
        .compareAndSetAsync(
            request.getKey(), request.getExpectedVersion(), request.getValue().toByteArray())
        .thenApply(
            result ->
                CompareAndSetResponse.newBuilder()
                    .setSucceeded(result.succeeded())
                    .setVersion(result.version())
                    .build());
  }

  private static CompletableFuture<RenewResponse> renew(Quorate quorate, RenewRequest request) {
    return fenced(quorate, request.hasFencingToken(), request.getFencingToken())
        .renewAsync(request.getKey(), Duration.ofMillis(request.getTtlMs()))
        .thenApply(
            version ->
                RenewResponse.newBuilder()
                    .setFound(version.isPresent())
                    .setVersion(version.orElse(0))
                    .build());
  }

  private static CompletableFuture<ListResponse> list(Quorate quorate, ListRequest request) {
    int limit = request.getLimit() == 0 ? Integer.MAX_VALUE : request.getLimit();
    return quorate
        .keyValue()
        .listAsync(request.getPrefix(), request.getAfter(), limit)
        .thenApply(KeyValueHandlers::toResponse);
  }

  private static ListResponse toResponse(KeyValue.Page page) {
    ListResponse.Builder response = ListResponse.newBuilder().setNext(page.next().orElse(""));
    for (KeyValue.Entry entry : page.entries()) {
      response.addEntries(toEntry(entry.key(), entry.versioned()));
    }
    return response.build();
  }

  static Entry toEntry(String key, Versioned versioned) {
    return Entry.newBuilder()
        .setKey(key)
        .setValue(GrpcBindings.wrap(versioned.value()))
        .setVersion(versioned.version())
        .setExpiresAtMs(expiresAtMs(versioned))
        .build();
  }

  private static long expiresAtMs(Versioned versioned) {
    return versioned.expiresAt().map(Instant::toEpochMilli).orElse(0L);
  }

  private static KeyValue fenced(Quorate quorate, boolean wanted, long token) {
    return wanted ? quorate.keyValue().withFencingToken(token) : quorate.keyValue();
  }

  private static KeyValue expiring(KeyValue keyValue, boolean wanted, long millis) {
    return wanted ? keyValue.withTtl(Duration.ofMillis(millis)) : keyValue;
  }
}
