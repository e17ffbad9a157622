package io.quorate.client.internal.transaction;

import io.quorate.client.Counter;
import io.quorate.client.KeyValue;
import io.quorate.client.ObjectStore;
import io.quorate.client.Transaction;
import io.quorate.client.internal.store.ObjectAccess;
import io.quorate.client.internal.store.ReplicatedCounter;
import io.quorate.client.internal.store.ReplicatedKeyValue;
import io.quorate.client.internal.store.ReplicatedObjectStore;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.primitives.Codec;
import java.util.Collection;

/** A user's view of one run of a transaction: the usual handles, on that run's buffer. */
public final class BufferedTransaction implements Transaction {
  /** What a run writes has at least this version until the commit. No stored name gets this far. */
  public static final long PROVISIONAL_VERSION = 1L << 62;

  private final TransactionBuffer buffer;

  BufferedTransaction(TransactionBuffer buffer) {
    this.buffer = buffer;
  }

  /** For the gateway, which works on stored states. */
  public ObjectAccess access() {
    return buffer;
  }

  @Override
  public KeyValue keyValue() {
    return new ReplicatedKeyValue(buffer);
  }

  @Override
  public <T> ObjectStore<T> objects(Codec<T> codec) {
    return new ReplicatedObjectStore<>(buffer, codec);
  }

  @Override
  public Counter counter(String name) {
    return new ReplicatedCounter(buffer, ObjectNames.checkName(name));
  }

  @Override
  public void prefetch(Collection<String> names) {
    buffer.prefetch(names);
  }
}
