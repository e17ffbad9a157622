package io.quorate.server.internal.gateway;

import io.grpc.ServerMethodDefinition;
import io.quorate.client.Inspection;
import io.quorate.client.ObjectInfo;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.catalog.ReplicatedCatalog;
import io.quorate.proto.v1.CountNamesRequest;
import io.quorate.proto.v1.CountNamesResponse;
import io.quorate.proto.v1.DeleteNameRequest;
import io.quorate.proto.v1.DeleteNameResponse;
import io.quorate.proto.v1.DeletePrefixRequest;
import io.quorate.proto.v1.DeletePrefixResponse;
import io.quorate.proto.v1.InspectRequest;
import io.quorate.proto.v1.InspectResponse;
import io.quorate.proto.v1.ListNamesRequest;
import io.quorate.proto.v1.ListNamesResponse;
import io.quorate.proto.v1.NameInfo;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.server.internal.grpc.GrpcBindings;
import io.quorate.server.internal.security.Permission;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;

/** The gateway's calls that list, inspect and delete names of every type. */
final class CatalogHandlers {
  private static final int PAGES_PER_COUNT = 100;

  private CatalogHandlers() {}

  static List<ServerMethodDefinition<?, ?>> on(GatewayMethodBinder binder) {
    return List.of(
        binder.unary(
            ObjectsGrpc.getInspectMethod(),
            Permission.READ,
            InspectRequest::getName,
            CatalogHandlers::inspect),
        binder.unary(
            ObjectsGrpc.getListNamesMethod(),
            Permission.READ,
            ListNamesRequest::getPrefix,
            CatalogHandlers::list),
        binder.unary(
            ObjectsGrpc.getCountNamesMethod(),
            Permission.READ,
            CountNamesRequest::getPrefix,
            CatalogHandlers::count),
        binder.unary(
            ObjectsGrpc.getDeleteNameMethod(),
            Permission.WRITE,
            DeleteNameRequest::getName,
            CatalogHandlers::delete),
        binder.unary(
            ObjectsGrpc.getDeletePrefixMethod(),
            Permission.WRITE,
            DeletePrefixRequest::getPrefix,
            CatalogHandlers::deletePrefix));
  }

  private static CompletableFuture<InspectResponse> inspect(
      QuorateClient client, InspectRequest request) {
    return client
        .catalog()
        .inspectAsync(request.getName())
        .thenApply(
            found ->
                found.map(CatalogHandlers::messageOf).orElse(InspectResponse.getDefaultInstance()));
  }

  private static CompletableFuture<ListNamesResponse> list(
      QuorateClient client, ListNamesRequest request) {
    int limit = StoreRequests.limitOf(request.getLimit());
    return catalogOf(client, request.getKeysOnly())
        .listAsync(request.getPrefix(), request.getDelimiter(), request.getAfter(), limit)
        .thenApply(
            page -> {
              var response = ListNamesResponse.newBuilder().setNext(page.next().orElse(""));
              page.objects().forEach(info -> response.addNames(messageOf(info)));
              return response.addAllPrefixes(page.prefixes()).build();
            });
  }

  private static CompletableFuture<CountNamesResponse> count(
      QuorateClient client, CountNamesRequest request) {
    return catalogOf(client, request.getKeysOnly())
        .countFrom(request.getPrefix(), request.getAfter(), PAGES_PER_COUNT)
        .thenApply(
            part ->
                CountNamesResponse.newBuilder()
                    .setCount(part.count())
                    .setNext(part.next().orElse(""))
                    .build());
  }

  private static CompletableFuture<DeleteNameResponse> delete(
      QuorateClient client, DeleteNameRequest request) {
    return client
        .catalog()
        .deleteAsync(request.getName())
        .thenApply(was -> DeleteNameResponse.newBuilder().setDeleted(was).build());
  }

  private static CompletableFuture<DeletePrefixResponse> deletePrefix(
      QuorateClient client, DeletePrefixRequest request) {
    if (request.getPrefix().isEmpty() && !request.getEverything()) {
      throw new IllegalArgumentException(
          "the prefix is empty: set \"everything\" to delete all names");
    }
    return catalogOf(client, !request.getAllTypes())
        .deleteFrom(request.getPrefix(), request.getAfter(), 1, count -> {})
        .thenApply(
            part ->
                DeletePrefixResponse.newBuilder()
                    .setDeleted(part.count())
                    .setNext(part.next().orElse(""))
                    .build());
  }

  private static ReplicatedCatalog catalogOf(QuorateClient client, boolean keysOnly) {
    return keysOnly ? client.catalog().ofKeys() : client.catalog();
  }

  private static NameInfo messageOf(ObjectInfo info) {
    return NameInfo.newBuilder()
        .setName(info.name())
        .setKind(info.kind().name().toLowerCase(Locale.ROOT))
        .setType(info.type())
        .setVersion(info.version())
        .setSize(info.size())
        .setExpiresAtMs(info.expiresAt().map(Instant::toEpochMilli).orElse(0L))
        .setLease(info.lease().orElse(""))
        .build();
  }

  private static InspectResponse messageOf(Inspection inspection) {
    NameInfo info = messageOf(inspection.info());
    InspectResponse.Builder response =
        InspectResponse.newBuilder()
            .setFound(true)
            .setKind(info.getKind())
            .setType(info.getType())
            .setVersion(info.getVersion())
            .setSize(info.getSize())
            .setExpiresAtMs(info.getExpiresAtMs())
            .setLease(info.getLease());
    inspection.lock().map(CatalogHandlers::messageOf).ifPresent(response::setLock);
    inspection.leader().map(LeaseHandlers::messageOf).ifPresent(response::setLeader);
    inspection.queue().map(CatalogHandlers::messageOf).ifPresent(response::setQueue);
    return response.build();
  }

  private static InspectResponse.Lock messageOf(Inspection.LockStatus lock) {
    var message = InspectResponse.Lock.newBuilder().setPermits(lock.permits());
    lock.holders().forEach(entry -> message.addHolders(messageOf(entry)));
    lock.waiters().forEach(entry -> message.addWaiters(messageOf(entry)));
    return message.build();
  }

  private static InspectResponse.LockEntry messageOf(Inspection.LockEntry entry) {
    return InspectResponse.LockEntry.newBuilder()
        .setLabel(entry.label())
        .setToken(entry.token())
        .setLeaseMs(entry.lease().toMillis())
        .setBroken(entry.broken())
        .build();
  }

  private static InspectResponse.Queue messageOf(Inspection.QueueStatus queue) {
    var message = InspectResponse.Queue.newBuilder().setLength(queue.length());
    for (Inspection.QueueClaim claim : queue.claims()) {
      message
          .addClaimsBuilder()
          .setToken(claim.token())
          .setDeliveries(claim.deliveries())
          .setLeaseMs(claim.lease().toMillis());
    }
    queue.oldest().map(GrpcBindings::wrap).ifPresent(message::setOldest);
    return message.build();
  }
}
