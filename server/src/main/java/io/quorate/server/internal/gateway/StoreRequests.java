package io.quorate.server.internal.gateway;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import com.google.protobuf.ByteString;
import io.quorate.client.internal.listing.ListPage;
import io.quorate.client.internal.store.ObjectAccess;
import io.quorate.client.internal.store.TypedStore;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ExpiryAndFencing.WriteResult;
import io.quorate.construction.internal.object.LeaseBinding;
import io.quorate.construction.internal.object.LeaseNotHeld;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.TypeFilter;
import io.quorate.construction.internal.type.ObjectTypes;
import io.quorate.construction.internal.type.user.UserType;
import io.quorate.construction.internal.type.value.ValueCommands;
import io.quorate.construction.internal.type.value.ValueType;
import io.quorate.proto.v1.LeaseRef;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;

/** Turns the fields that the requests on keys and on objects share into calls of a store. */
final class StoreRequests {
  private StoreRequests() {}

  /** Serves a call on the cluster with a handler that also serves operations in a transaction. */
  static <Q, A> GatewayMethodBinder.Handler<Q, A> onCluster(
      BiFunction<ObjectAccess, Q, CompletableFuture<A>> handler) {
    return (client, request) -> handler.apply(client.access(), request);
  }

  static TypedStore keys(ObjectAccess access) {
    return new TypedStore(access, ValueType.FILTER);
  }

  /** The users' objects of one codec's type, or of all if that is empty. */
  static TypedStore objects(ObjectAccess access, String type) {
    return new TypedStore(
        access, type.isEmpty() ? UserType.FILTER : TypeFilter.exactly(UserType.nameOf(type)));
  }

  static TypedStore fenced(TypedStore store, boolean wanted, long token) {
    return wanted ? store.withFencingToken(token) : store;
  }

  static TypedStore expiring(TypedStore store, boolean wanted, long millis) {
    return wanted ? store.withTtl(Duration.ofMillis(millis)) : store;
  }

  static long expected(boolean wanted, long version) {
    return wanted ? TypedStore.checkVersion(version) : ValueCommands.ANY_VERSION;
  }

  /**
   * Writes a value. A lease is read first, so that a caller whose lease is over gets an error, and
   * not a key that vanishes at once.
   *
   * @param lease the default instance for none
   */
  static CompletableFuture<WriteResult> put(
      TypedStore store, String name, long expectedVersion, ByteString value, LeaseRef lease) {
    byte[] bytes = Limits.checkValue("value", value.toByteArray());
    if (!isSet(lease)) {
      return store.put(name, expectedVersion, bytes).async();
    }
    TypedStore.Call<WriteResult> put = bound(store, lease).put(name, expectedVersion, bytes);
    return store
        .access()
        .invokeAsync(lease.getName(), 0, requireHeld(lease))
        .thenCompose(held -> put.async());
  }

  static boolean isSet(LeaseRef lease) {
    return !lease.equals(LeaseRef.getDefaultInstance());
  }

  static TypedStore bound(TypedStore store, LeaseRef lease) {
    return store.withLease(new LeaseBinding(lease.getName(), lease.getToken()), () -> true);
  }

  static Operation<Boolean> requireHeld(LeaseRef lease) {
    return Command.READ_STATE.map(
        state -> {
          if (!ObjectTypes.of(state).isGranted(state, lease.getToken())) {
            throw new LeaseNotHeld("has no lease with token " + lease.getToken());
          }
          return true;
        });
  }

  static CompletableFuture<ListPage> list(
      TypedStore store, String prefix, String after, int limit) {
    return store.access().listAsync(store.query(prefix).page(after, limitOf(limit)));
  }

  static int limitOf(int asked) {
    return asked == 0 ? Integer.MAX_VALUE : asked;
  }

  static long expiresAtMs(ObjectState state) {
    return MICROSECONDS.toMillis(state.expiresAt());
  }
}
