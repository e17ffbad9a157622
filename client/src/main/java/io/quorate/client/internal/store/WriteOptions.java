package io.quorate.client.internal.store;

import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.LeaseBinding;
import io.quorate.construction.internal.object.Lifetime;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What a view of a store adds to its writes.
 *
 * @param token guards the writes, unless it is 0
 * @param ttlMicros how long written objects live; 0 for ever
 * @param lease the grant to which written objects are bound, or null
 * @param isHeld whether that grant's holder still has it, as far as this process knows
 */
public record WriteOptions(
    long token, long ttlMicros, @Nullable LeaseBinding lease, BooleanSupplier isHeld) {
  public static final WriteOptions NONE = new WriteOptions(0, 0, null, () -> true);

  private static final Duration MIN_TTL = Duration.ofMillis(1);
  private static final Duration MAX_TTL = Duration.ofDays(3650);

  public WriteOptions withTtl(Duration ttl) {
    if (ttl.compareTo(MIN_TTL) < 0 || ttl.compareTo(MAX_TTL) > 0) {
      throw new IllegalArgumentException("the time to live must be from 1 ms to 3,650 days");
    }
    return new WriteOptions(token, TimeUnit.MICROSECONDS.convert(ttl), lease, isHeld);
  }

  public WriteOptions withFencingToken(long guard) {
    if (guard <= 0) {
      throw new IllegalArgumentException("the fencing token must be above zero, not " + guard);
    }
    return new WriteOptions(guard, ttlMicros, lease, isHeld);
  }

  public WriteOptions withLease(LeaseBinding grant, BooleanSupplier held) {
    ObjectNames.checkName(grant.name());
    return new WriteOptions(token, ttlMicros, grant, held);
  }

  /** The lifetime of what is written at this time. */
  public Lifetime lifetimeAt(EventLoop clock) {
    return new Lifetime(ttlMicros == 0 ? 0 : clock.wallMicros() + ttlMicros, lease);
  }
}
