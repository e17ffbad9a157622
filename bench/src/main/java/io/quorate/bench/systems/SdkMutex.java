package io.quorate.bench.systems;

import static java.util.Objects.requireNonNull;

import io.quorate.bench.driver.Mutex;
import io.quorate.client.Lease;
import io.quorate.client.Lock;
import java.util.OptionalLong;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** The SDK's lock, with its default lease. */
final class SdkMutex implements Mutex {
  private final Lock lock;
  private @Nullable Lease lease;

  SdkMutex(Lock lock) {
    this.lock = lock;
  }

  @Override
  public OptionalLong acquire() throws TimeoutException {
    lease =
        lock.tryAcquire(ACQUIRE_TIMEOUT).orElseThrow(() -> new TimeoutException("no turn came"));
    return OptionalLong.of(lease.token());
  }

  @Override
  public void release() {
    requireNonNull(lease).release();
  }
}
