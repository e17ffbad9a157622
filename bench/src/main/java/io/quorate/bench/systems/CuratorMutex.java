package io.quorate.bench.systems;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.bench.driver.Mutex;
import java.time.Duration;
import java.util.OptionalLong;
import java.util.concurrent.TimeoutException;
import org.apache.curator.framework.CuratorFramework;
import org.apache.curator.framework.CuratorFrameworkFactory;
import org.apache.curator.framework.recipes.locks.InterProcessMutex;
import org.apache.curator.retry.RetryOneTime;

/** Curator's {@link InterProcessMutex}, on a session of its own. It gives no token. */
final class CuratorMutex implements Mutex {
  private static final int RETRY_MILLIS = 10;

  private final CuratorFramework curator;
  private final InterProcessMutex mutex;

  CuratorMutex(String servers, Duration sessionTimeout, String name) {
    this.curator =
        CuratorFrameworkFactory.builder()
            .connectString(servers)
            // It would learn of the other servers, and might leave the leader for one.
            .ensembleTracker(false)
            .sessionTimeoutMs(Math.toIntExact(sessionTimeout.toMillis()))
            .retryPolicy(new RetryOneTime(RETRY_MILLIS))
            .build();
    this.mutex = new InterProcessMutex(curator, name);
    curator.start();
  }

  @Override
  public OptionalLong acquire() throws Exception {
    if (!mutex.acquire(ACQUIRE_TIMEOUT.toMillis(), MILLISECONDS)) {
      throw new TimeoutException("no turn came");
    }
    return OptionalLong.empty();
  }

  @Override
  public void release() throws Exception {
    mutex.release();
  }

  @Override
  public void close() {
    curator.close();
  }
}
