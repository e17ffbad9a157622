package io.quorate.client.internal.store;

import io.quorate.client.KeyValue;
import io.quorate.client.Lease;
import io.quorate.client.internal.listing.ListQuery;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ExpiryAndFencing;
import io.quorate.construction.internal.object.ExpiryAndFencing.GuardedWrite;
import io.quorate.construction.internal.object.ExpiryAndFencing.WriteResult;
import io.quorate.construction.internal.object.LeaseBinding;
import io.quorate.construction.internal.object.LeaseNotHeld;
import io.quorate.construction.internal.object.Lifetime;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.TypeFilter;
import io.quorate.construction.internal.type.user.UserOperations;
import io.quorate.construction.internal.type.value.ValueCommands;
import io.quorate.primitives.Codec;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The calls that keys, counters and users' objects share, on their stored states. The handles add
 * the encoding, and the gateway uses this as it is.
 *
 * @param types those that it reads and deletes. Only a store of one type can put.
 */
public record TypedStore(ObjectAccess access, TypeFilter types, WriteOptions options) {
  /** A call that is ready to be made, either blocking or with a future. */
  public record Call<R extends @Nullable Object>(
      ObjectAccess access, String name, int bytes, Operation<R> operation) {
    public R sync() {
      return access.invoke(name, bytes, operation);
    }

    public CompletableFuture<R> async() {
      return access.invokeAsync(name, bytes, operation);
    }

    /** The function runs on the loop, so it must be quick and must not throw. */
    public <T extends @Nullable Object> Call<T> map(Function<R, T> function) {
      return new Call<>(access, name, bytes, operation.map(function));
    }
  }

  public TypedStore(ObjectAccess access, TypeFilter types) {
    this(access, types, WriteOptions.NONE);
  }

  public TypedStore withTtl(Duration ttl) {
    return new TypedStore(access, types, options.withTtl(ttl));
  }

  public TypedStore withFencingToken(long token) {
    return new TypedStore(access, types, options.withFencingToken(token));
  }

  public TypedStore withLease(Lease lease) {
    return withLease(new LeaseBinding(lease.name(), lease.token()), lease::isHeld);
  }

  public TypedStore withLease(LeaseBinding grant, BooleanSupplier isHeld) {
    // Only nodes can find all that is bound to a lease, and only those that can read the binding.
    access.context().requireNativeNodes("binding to a lease");
    access.context().requireUpgradedNodes("binding to a lease");
    return new TypedStore(access, types, options.withLease(grant, isHeld));
  }

  public Call<Optional<ObjectState>> get(String name) {
    return call(name, 0, new ValueCommands.Get(types));
  }

  /**
   * Stores the bytes, which nobody may change afterwards.
   *
   * @param expectedVersion may be {@link ValueCommands#ANY_VERSION}
   */
  public Call<WriteResult> put(String name, long expectedVersion, byte[] bytes) {
    var put = new ValueCommands.Put(types.text(), expectedVersion, bytes, lifetime());
    return underLease(write(name, bytes.length, put));
  }

  public Call<Boolean> delete(String name, long expectedVersion) {
    return deleteOrGet(name, expectedVersion).map(WriteResult::applied);
  }

  /** Like {@link #delete}, and a failed comparison answers the current state. */
  public Call<WriteResult> deleteOrGet(String name, long expectedVersion) {
    return write(name, 0, new ValueCommands.Delete(types, expectedVersion));
  }

  public Call<OptionalLong> renew(String name, Duration ttl) {
    return write(name, 0, new ValueCommands.Renew(types, withTtl(ttl).lifetime().expiresAt()))
        .map(result -> result.applied() ? OptionalLong.of(result.version()) : OptionalLong.empty());
  }

  /**
   * Runs a user's code on an object. The function builds the operation under this view's options.
   */
  <S, R extends @Nullable Object> Call<R> update(
      String name, Codec<S> codec, Function<UserOperations<S>, Operation<R>> operation) {
    var operations = new UserOperations<>(types.text(), codec, options.token(), lifetime());
    return underLease(call(name, 0, operation.apply(operations)));
  }

  public ListQuery query(String prefix) {
    return ListQuery.of(prefix, types, true);
  }

  KeyValue.Watch watch(String text, boolean prefix, StateListener listener) {
    return access.watch(TypedWatch.filterOf(text, prefix), types, listener);
  }

  public static long checkVersion(long version) {
    if (version < 0) {
      throw new IllegalArgumentException("the expected version is negative: " + version);
    }
    return version;
  }

  public static Optional<Instant> expiryOf(ObjectState state) {
    return state.expiresAt() == 0
        ? Optional.empty()
        : Optional.of(Instant.EPOCH.plus(state.expiresAt(), ChronoUnit.MICROS));
  }

  <R extends @Nullable Object> Call<R> call(String name, int bytes, Operation<R> operation) {
    return new Call<>(access, ObjectNames.checkName(name), bytes, operation);
  }

  private Lifetime lifetime() {
    return options.lifetimeAt(access.context().loop());
  }

  private Call<WriteResult> write(String name, int bytes, ExpiryAndFencing.Write write) {
    return call(name, bytes, new GuardedWrite(options.token(), write));
  }

  /**
   * Makes a write fail if its lease is known to be over. One that slips through is harmless, since
   * the nodes delete what it wrote.
   */
  private <R extends @Nullable Object> Call<R> underLease(Call<R> write) {
    return options.isHeld().getAsBoolean() ? write : call(write.name(), 0, new RefuseLostLease<>());
  }

  private record RefuseLostLease<R extends @Nullable Object>() implements Command.Query<R> {
    @Override
    public R query(ObjectState state) {
      throw new LeaseNotHeld("cannot be bound to a lease that was lost or released");
    }
  }
}
