package io.quorate.bench.systems;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quorate.bench.driver.BoundedWaits;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.Mutex;
import io.quorate.client.Versioned;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.zookeeper.CreateMode;
import org.apache.zookeeper.KeeperException;
import org.apache.zookeeper.KeeperException.Code;
import org.apache.zookeeper.Op;
import org.apache.zookeeper.ZooDefs;
import org.apache.zookeeper.ZooKeeper;
import org.apache.zookeeper.data.Stat;

/**
 * Drives ZooKeeper through its own asynchronous client. ZooKeeper's versions begin at 0 and a
 * driver's must be positive, so this reports each one higher.
 */
final class ZooKeeperDriver implements Driver {
  private static final int ANY_VERSION = -1;
  private static final byte[] NOTHING = {};

  private final String servers;
  private final Duration sessionTimeout;
  private volatile ZooKeeper session;

  ZooKeeperDriver(String servers, Duration sessionTimeout) {
    this.servers = servers;
    this.sessionTimeout = sessionTimeout;
    this.session = open(servers, sessionTimeout);
  }

  /** A session's requests keep their order, so the get need not wait for the sync's answer. */
  @Override
  public CompletableFuture<Optional<Versioned>> get(String key) {
    CompletableFuture<Boolean> synced = new CompletableFuture<>();
    session().sync(key, (code, path, none) -> complete(synced, code, () -> true), null);
    return getStale(key).thenCombine(synced, (found, done) -> found);
  }

  @Override
  public CompletableFuture<Optional<Versioned>> getStale(String key) {
    CompletableFuture<Optional<Versioned>> answer = new CompletableFuture<>();
    session()
        .getData(
            key,
            false,
            (code, path, none, data, stat) -> {
              if (code == Code.NONODE.intValue()) {
                answer.complete(Optional.empty());
              } else {
                complete(answer, code, () -> Optional.of(new Versioned(data, version(stat))));
              }
            },
            null);
    return answer;
  }

  @Override
  public CompletableFuture<Long> put(String key, byte[] value) {
    CompletableFuture<Long> answer = new CompletableFuture<>();
    session()
        .setData(
            key,
            value,
            ANY_VERSION,
            (code, path, none, stat) -> complete(answer, code, () -> version(stat)),
            null);
    return answer;
  }

  @Override
  public CompletableFuture<Long> create(String key, byte[] value) {
    CompletableFuture<Boolean> created = new CompletableFuture<>();
    session()
        .create(
            key,
            value,
            ZooDefs.Ids.OPEN_ACL_UNSAFE,
            CreateMode.PERSISTENT,
            (code, path, none, name) -> completeAsBoolean(created, code, Code.NODEEXISTS),
            null);
    return created.thenCompose(isNew -> isNew ? completedFuture(1L) : put(key, value));
  }

  @Override
  public CompletableFuture<CasOutcome> compareAndSet(String key, long version, byte[] value) {
    CompletableFuture<Boolean> set = new CompletableFuture<>();
    session()
        .setData(
            key,
            value,
            znodeVersion(version),
            (code, path, none, stat) -> completeAsBoolean(set, code, Code.BADVERSION),
            null);
    return set.thenApply(CasOutcome::of);
  }

  @Override
  public CompletableFuture<?> updateAll(List<String> keys, UnaryOperator<List<byte[]>> change) {
    return new ZooKeeperUpdate(this, keys, change).run();
  }

  /** Returns whether the operations took effect, or else one of them met another version. */
  CompletableFuture<Boolean> multi(List<Op> operations) {
    CompletableFuture<Boolean> done = new CompletableFuture<>();
    session()
        .multi(
            operations,
            (code, path, none, results) -> completeAsBoolean(done, code, Code.BADVERSION),
            null);
    return done;
  }

  /** An increment is a blind write, since a znode's version counts its writes. */
  @Override
  public CounterHandle counter(String name) {
    return new CounterHandle() {
      @Override
      public CompletableFuture<?> create() {
        return ZooKeeperDriver.this.create(name, NOTHING);
      }

      @Override
      public CompletableFuture<?> increment() {
        return put(name, NOTHING);
      }

      @Override
      public CompletableFuture<Long> read() {
        return get(name).thenApply(found -> found.orElseThrow().version() - 1);
      }
    };
  }

  /**
   * Creates the lock's parent node first. Curator would make it a container node, which ZooKeeper
   * deletes whenever it is empty.
   */
  @Override
  public Mutex mutex(String name) {
    BoundedWaits.retry(() -> create(name, NOTHING));
    return new CuratorMutex(servers, sessionTimeout, name);
  }

  @Override
  public void close() {
    try {
      session.close();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** The client reconnects by itself, but an expired session has to be replaced. */
  private ZooKeeper session() {
    if (!session.getState().isAlive()) {
      synchronized (this) {
        if (!session.getState().isAlive()) {
          session = open(servers, sessionTimeout);
        }
      }
    }
    return session;
  }

  private static ZooKeeper open(String servers, Duration timeout) {
    try {
      return new ZooKeeper(servers, Math.toIntExact(timeout.toMillis()), event -> {});
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static int znodeVersion(long version) {
    return Math.toIntExact(version - 1);
  }

  private static long version(Stat stat) {
    return stat.getVersion() + 1L;
  }

  private static void completeAsBoolean(CompletableFuture<Boolean> answer, int code, Code refusal) {
    if (code == refusal.intValue()) {
      answer.complete(false);
    } else {
      complete(answer, code, () -> true);
    }
  }

  private static <T> void complete(CompletableFuture<T> answer, int code, Supplier<T> result) {
    if (code == Code.OK.intValue()) {
      answer.complete(result.get());
    } else {
      answer.completeExceptionally(KeeperException.create(Code.get(code)));
    }
  }
}
