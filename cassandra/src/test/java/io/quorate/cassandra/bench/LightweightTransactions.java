package io.quorate.cassandra.bench;

import static io.quorate.cassandra.cluster.CassandraCluster.await;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.datastax.oss.driver.api.core.AllNodesFailedException;
import com.datastax.oss.driver.api.core.ConsistencyLevel;
import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.ResultSet;
import com.datastax.oss.driver.api.core.servererrors.QueryConsistencyException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * Lightweight transactions, at their fastest. They commit at ANY, which Paxos v2 allows when its
 * state is purged by repair, and no caller reads before it writes.
 */
final class LightweightTransactions implements BenchmarkedSystem {
  static final String TABLE =
      "CREATE TABLE bench.numbers (name text PRIMARY KEY, n bigint)"
          + " WITH compaction = {'class': 'LeveledCompactionStrategy'}";

  private static final long FIRST_PAUSE_NANOS = MILLISECONDS.toNanos(16);
  private static final int MAX_DOUBLINGS = 5;

  private final CqlSession session;
  private final Load.Job job;
  private final PreparedStatement create;
  private final PreparedStatement swap;
  private final PreparedStatement read;

  LightweightTransactions(CqlSession session, Load load) {
    this.session = session;
    this.job = load.job();
    this.create =
        session.prepare("INSERT INTO bench.numbers (name, n) VALUES (?, 0) IF NOT EXISTS");
    this.swap = session.prepare("UPDATE bench.numbers SET n = ? WHERE name = ? IF n = ?");
    this.read = session.prepare("SELECT n FROM bench.numbers WHERE name = ?");
  }

  @Override
  public BooleanSupplier caller(int index, String key) {
    if (job != Load.Job.HOT || index == 0) {
      var statement = create.bind(key).setConsistencyLevel(ConsistencyLevel.QUORUM);
      await("the key exists", () -> session.execute(statement).one() != null);
    }
    AtomicLong known = new AtomicLong();
    return () -> {
      try {
        return job == Load.Job.READ ? readOnce(key) == 0 : increment(key, known);
      } catch (QueryConsistencyException | AllNodesFailedException timedOut) {
        return false;
      }
    };
  }

  @Override
  public long numberAt(String key) {
    AtomicLong number = new AtomicLong();
    await("the key is read", () -> number.updateAndGet(unread -> readOnce(key)) >= 0);
    return number.get();
  }

  private long readOnce(String key) {
    return session
        .execute(read.bind(key).setConsistencyLevel(ConsistencyLevel.SERIAL))
        .one()
        .getLong(0);
  }

  /**
   * A failed transaction returns the number, and the next tries that at once. Only if that fails
   * too does the caller back off, since after a pause the number would be stale again.
   */
  private boolean increment(String key, AtomicLong known) {
    for (int failures = 1; ; failures++) {
      ResultSet result =
          session.execute(
              swap.bind(known.get() + 1, key, known.get())
                  .setConsistencyLevel(ConsistencyLevel.ANY));
      if (result.wasApplied()) {
        known.incrementAndGet();
        return true;
      }
      known.set(result.one().getLong("n"));
      if (failures % 2 == 0) {
        long window = FIRST_PAUSE_NANOS << Math.min(failures / 2 - 1, MAX_DOUBLINGS);
        LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(window));
      }
    }
  }
}
