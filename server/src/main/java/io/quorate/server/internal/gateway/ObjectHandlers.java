package io.quorate.server.internal.gateway;

import static io.quorate.server.internal.gateway.StoreRequests.expected;
import static io.quorate.server.internal.gateway.StoreRequests.expiresAtMs;
import static io.quorate.server.internal.gateway.StoreRequests.expiring;
import static io.quorate.server.internal.gateway.StoreRequests.fenced;
import static io.quorate.server.internal.gateway.StoreRequests.objects;
import static io.quorate.server.internal.gateway.StoreRequests.onCluster;

import io.grpc.ServerMethodDefinition;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.store.ObjectAccess;
import io.quorate.client.internal.store.TypedStore;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.type.user.UserType;
import io.quorate.proto.v1.ObjectDeleteRequest;
import io.quorate.proto.v1.ObjectDeleteResponse;
import io.quorate.proto.v1.ObjectGetRequest;
import io.quorate.proto.v1.ObjectGetResponse;
import io.quorate.proto.v1.ObjectListRequest;
import io.quorate.proto.v1.ObjectListResponse;
import io.quorate.proto.v1.ObjectPutRequest;
import io.quorate.proto.v1.ObjectPutResponse;
import io.quorate.proto.v1.ObjectWatchRequest;
import io.quorate.proto.v1.ObjectWatchResponse;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.proto.v1.StoredObject;
import io.quorate.server.internal.grpc.GrpcBindings;
import io.quorate.server.internal.grpc.ResponseStream;
import io.quorate.server.internal.security.Permission;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The gateway's calls on the encoded states of users' objects. */
final class ObjectHandlers {
  private ObjectHandlers() {}

  static List<ServerMethodDefinition<?, ?>> on(GatewayMethodBinder binder) {
    return List.of(
        binder.unary(
            ObjectsGrpc.getObjectGetMethod(),
            Permission.READ,
            ObjectGetRequest::getName,
            onCluster(ObjectHandlers::get)),
        binder.write(
            ObjectsGrpc.getObjectPutMethod(),
            ObjectPutRequest::getName,
            ObjectPutRequest::getLease,
            onCluster(ObjectHandlers::put)),
        binder.unary(
            ObjectsGrpc.getObjectDeleteMethod(),
            Permission.WRITE,
            ObjectDeleteRequest::getName,
            onCluster(ObjectHandlers::delete)),
        binder.unary(
            ObjectsGrpc.getObjectListMethod(),
            Permission.READ,
            ObjectListRequest::getPrefix,
            onCluster(ObjectHandlers::list)),
        binder.stream(
            ObjectsGrpc.getObjectWatchMethod(),
            ObjectWatchRequest::getName,
            ObjectHandlers::watch));
  }

  static CompletableFuture<ObjectGetResponse> get(ObjectAccess access, ObjectGetRequest request) {
    return objects(access, request.getType())
        .get(request.getName())
        .async()
        .thenApply(
            found -> {
              var response = ObjectGetResponse.newBuilder().setFound(found.isPresent());
              found.ifPresent(
                  state ->
                      response
                          .setType(UserType.codecTypeOf(state.type()))
                          .setState(GrpcBindings.wrap(state.bytes()))
                          .setVersion(state.version())
                          .setExpiresAtMs(expiresAtMs(state)));
              return response.build();
            });
  }

  static CompletableFuture<ObjectPutResponse> put(ObjectAccess access, ObjectPutRequest request) {
    if (request.getType().isEmpty()) {
      throw new IllegalArgumentException(
          "the type is missing: give the codec's, such as json:Account");
    }
    TypedStore store =
        fenced(
            objects(access, request.getType()),
            request.hasFencingToken(),
            request.getFencingToken());
    return StoreRequests.put(
            expiring(store, request.hasTtlMs(), request.getTtlMs()),
            request.getName(),
            expected(request.hasExpectedVersion(), request.getExpectedVersion()),
            request.getState(),
            request.getLease())
        .thenApply(
            result -> {
              var response = ObjectPutResponse.newBuilder().setSucceeded(result.applied());
              result
                  .current()
                  .ifPresent(state -> response.setState(GrpcBindings.wrap(state.bytes())));
              return response.setVersion(result.version()).build();
            });
  }

  static CompletableFuture<ObjectDeleteResponse> delete(
      ObjectAccess access, ObjectDeleteRequest request) {
    String name = request.getName();
    return fenced(
            objects(access, request.getType()),
            request.hasFencingToken(),
            request.getFencingToken())
        .deleteOrGet(name, expected(request.hasExpectedVersion(), request.getExpectedVersion()))
        .async()
        .thenApply(
            result -> {
              var response = ObjectDeleteResponse.newBuilder().setDeleted(result.applied());
              result.current().ifPresent(state -> response.setCurrent(messageOf(name, state)));
              return response.build();
            });
  }

  static CompletableFuture<ObjectListResponse> list(
      ObjectAccess access, ObjectListRequest request) {
    TypedStore store = objects(access, request.getType());
    return StoreRequests.list(store, request.getPrefix(), request.getAfter(), request.getLimit())
        .thenApply(
            page -> {
              var response = ObjectListResponse.newBuilder().setNext(page.next().orElse(""));
              page.entries().forEach(e -> response.addObjects(messageOf(e.name(), e.state())));
              return response.build();
            });
  }

  private static void watch(
      QuorateClient client,
      ObjectWatchRequest request,
      ResponseStream<ObjectWatchResponse> responses) {
    WatchStream.Events<ObjectWatchResponse> events =
        new WatchStream.Events<>(
            (name, state) ->
                ObjectWatchResponse.newBuilder().setPut(messageOf(name, state)).build(),
            name ->
                ObjectWatchResponse.newBuilder()
                    .setDeleted(ObjectWatchResponse.Deleted.newBuilder().setName(name))
                    .build(),
            ObjectWatchResponse.newBuilder()
                .setCurrent(ObjectWatchResponse.Current.getDefaultInstance())
                .build(),
            why ->
                ObjectWatchResponse.newBuilder()
                    .setCutOff(ObjectWatchResponse.CutOff.newBuilder().setReason(why))
                    .build());
    TypedStore store = objects(client.access(), request.getType());
    WatchStream.serve(store, request.getName(), request.getPrefix(), events, responses);
  }

  private static StoredObject messageOf(String name, ObjectState state) {
    return StoredObject.newBuilder()
        .setName(name)
        .setType(UserType.codecTypeOf(state.type()))
        .setState(GrpcBindings.wrap(state.bytes()))
        .setVersion(state.version())
        .setExpiresAtMs(expiresAtMs(state))
        .build();
  }
}
