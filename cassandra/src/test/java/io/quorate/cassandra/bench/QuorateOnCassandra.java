package io.quorate.cassandra.bench;

import com.datastax.oss.driver.api.core.CqlSession;
import io.quorate.cassandra.CassandraQuorate;
import io.quorate.client.Codecs;
import io.quorate.client.Counter;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.primitives.Codec;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Quorate as a benchmarked system. For a client with no cache, every key is cold. */
final class QuorateOnCassandra implements BenchmarkedSystem {
  private static final Codec<Long> NUMBERS = Codecs.longs();

  private final Load.Job job;
  private final List<Quorate> clients;

  QuorateOnCassandra(CqlSession session, Load load) {
    CassandraQuorate options =
        CassandraQuorate.on(session, "bench", "cells").timeout(Duration.ofSeconds(30));
    if (load.job() == Load.Job.COLD) {
      options.cacheBytes(0);
    }
    this.job = load.job();
    this.clients = Stream.generate(options::open).limit(load.clients()).toList();
  }

  @Override
  public BooleanSupplier caller(int index, String key) {
    Quorate client = clients.get(index % clients.size());
    if (job == Load.Job.HOT) {
      Counter counter = client.counter(key);
      return () -> counter.add(1) > 0;
    }
    KeyValue kv = client.keyValue();
    AtomicLong version = new AtomicLong(kv.put(key, NUMBERS.encode(0L)));
    if (job == Load.Job.READ) {
      return () -> kv.get(key).orElseThrow().version() == version.get();
    }
    AtomicLong number = new AtomicLong();
    return () -> {
      var result = kv.compareAndSet(key, version.get(), NUMBERS.encode(number.incrementAndGet()));
      if (!result.succeeded()) {
        throw new IllegalStateException("a compare failed on " + key + ", which has one writer");
      }
      version.set(result.version());
      return true;
    };
  }

  @Override
  public long numberAt(String key) {
    Quorate client = clients.get(0);
    return job == Load.Job.HOT
        ? client.counter(key).get()
        : NUMBERS.decode(client.keyValue().get(key).orElseThrow().value());
  }

  @Override
  public void close() {
    clients.forEach(Quorate::close);
  }
}
