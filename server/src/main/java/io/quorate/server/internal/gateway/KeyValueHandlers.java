package io.quorate.server.internal.gateway;

import static io.quorate.server.internal.gateway.StoreRequests.expected;
import static io.quorate.server.internal.gateway.StoreRequests.expiresAtMs;
import static io.quorate.server.internal.gateway.StoreRequests.expiring;
import static io.quorate.server.internal.gateway.StoreRequests.fenced;
import static io.quorate.server.internal.gateway.StoreRequests.keys;
import static io.quorate.server.internal.gateway.StoreRequests.onCluster;

import io.grpc.ServerMethodDefinition;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.store.ObjectAccess;
import io.quorate.client.internal.store.TypedStore;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.type.value.ValueCommands;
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
import io.quorate.proto.v1.WatchResponse;
import io.quorate.server.internal.grpc.GrpcBindings;
import io.quorate.server.internal.grpc.ResponseStream;
import io.quorate.server.internal.security.Permission;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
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
            onCluster(KeyValueHandlers::get)),
        binder.write(
            KeyValueGrpc.getPutMethod(),
            PutRequest::getKey,
            PutRequest::getLease,
            onCluster(KeyValueHandlers::put)),
        binder.unary(
            KeyValueGrpc.getDeleteMethod(),
            Permission.WRITE,
            DeleteRequest::getKey,
            onCluster(KeyValueHandlers::delete)),
        binder.write(
            KeyValueGrpc.getCompareAndSetMethod(),
            CompareAndSetRequest::getKey,
            CompareAndSetRequest::getLease,
            onCluster(KeyValueHandlers::compareAndSet)),
        binder.unary(
            KeyValueGrpc.getRenewMethod(),
            Permission.WRITE,
            RenewRequest::getKey,
            onCluster(KeyValueHandlers::renew)),
        binder.unary(
            KeyValueGrpc.getListMethod(),
            Permission.READ,
            ListRequest::getPrefix,
            onCluster(KeyValueHandlers::list)),
        binder.unary(KeyValueGrpc.getTxnMethod(), TxnHandler::rightsOf, TxnHandler::run),
        binder.stream(
            KeyValueGrpc.getWatchMethod(), WatchRequest::getKey, KeyValueHandlers::watch));
  }

  static CompletableFuture<GetResponse> get(ObjectAccess access, GetRequest request) {
    return keys(access).get(request.getKey()).async().thenApply(KeyValueHandlers::responseOf);
  }

  static GetResponse responseOf(Optional<ObjectState> found) {
    GetResponse.Builder response = GetResponse.newBuilder().setFound(found.isPresent());
    found.ifPresent(
        state ->
            response
                .setValue(GrpcBindings.wrap(state.bytes()))
                .setVersion(state.version())
                .setExpiresAtMs(expiresAtMs(state)));
    return response.build();
  }

  static CompletableFuture<PutResponse> put(ObjectAccess access, PutRequest request) {
    TypedStore store = fenced(keys(access), request.hasFencingToken(), request.getFencingToken());
    return StoreRequests.put(
            expiring(store, request.hasTtlMs(), request.getTtlMs()),
            request.getKey(),
            ValueCommands.ANY_VERSION,
            request.getValue(),
            request.getLease())
        .thenApply(result -> PutResponse.newBuilder().setVersion(result.version()).build());
  }

  static CompletableFuture<DeleteResponse> delete(ObjectAccess access, DeleteRequest request) {
    String key = request.getKey();
    return fenced(keys(access), request.hasFencingToken(), request.getFencingToken())
        .deleteOrGet(key, expected(request.hasExpectedVersion(), request.getExpectedVersion()))
        .async()
        .thenApply(
            result -> {
              var response = DeleteResponse.newBuilder().setDeleted(result.applied());
              result.current().ifPresent(state -> response.setCurrent(entryOf(key, state)));
              return response.build();
            });
  }

  private static CompletableFuture<CompareAndSetResponse> compareAndSet(
      ObjectAccess access, CompareAndSetRequest request) {
    TypedStore store = fenced(keys(access), request.hasFencingToken(), request.getFencingToken());
    return StoreRequests.put(
            expiring(store, request.hasTtlMs(), request.getTtlMs()),
            request.getKey(),
            TypedStore.checkVersion(request.getExpectedVersion()),
            request.getValue(),
            request.getLease())
        .thenApply(
            result -> {
              var response = CompareAndSetResponse.newBuilder().setSucceeded(result.applied());
              result
                  .current()
                  .ifPresent(state -> response.setValue(GrpcBindings.wrap(state.bytes())));
              return response.setVersion(result.version()).build();
            });
  }

  private static CompletableFuture<RenewResponse> renew(ObjectAccess access, RenewRequest request) {
    return fenced(keys(access), request.hasFencingToken(), request.getFencingToken())
        .renew(request.getKey(), Duration.ofMillis(request.getTtlMs()))
        .async()
        .thenApply(
            version ->
                RenewResponse.newBuilder()
                    .setFound(version.isPresent())
                    .setVersion(version.orElse(0))
                    .build());
  }

  static CompletableFuture<ListResponse> list(ObjectAccess access, ListRequest request) {
    return StoreRequests.list(
            keys(access), request.getPrefix(), request.getAfter(), request.getLimit())
        .thenApply(
            page -> {
              var response = ListResponse.newBuilder().setNext(page.next().orElse(""));
              page.entries().forEach(e -> response.addEntries(entryOf(e.name(), e.state())));
              return response.build();
            });
  }

  private static void watch(
      QuorateClient client, WatchRequest request, ResponseStream<WatchResponse> responses) {
    WatchStream.Events<WatchResponse> events =
        new WatchStream.Events<>(
            (key, state) -> WatchResponse.newBuilder().setPut(entryOf(key, state)).build(),
            key ->
                WatchResponse.newBuilder()
                    .setDeleted(WatchResponse.Deleted.newBuilder().setKey(key))
                    .build(),
            WatchResponse.newBuilder()
                .setCurrent(WatchResponse.Current.getDefaultInstance())
                .build(),
            why ->
                WatchResponse.newBuilder()
                    .setCutOff(WatchResponse.CutOff.newBuilder().setReason(why))
                    .build());
    WatchStream.serve(
        keys(client.access()), request.getKey(), request.getPrefix(), events, responses);
  }

  private static Entry entryOf(String key, ObjectState state) {
    return Entry.newBuilder()
        .setKey(key)
        .setValue(GrpcBindings.wrap(state.bytes()))
        .setVersion(state.version())
        .setExpiresAtMs(expiresAtMs(state))
        .build();
  }
}
