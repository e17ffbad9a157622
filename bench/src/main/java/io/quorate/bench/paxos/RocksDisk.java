package io.quorate.bench.paxos;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.quorate.bench.paxos.wire.Row;
import io.quorate.client.internal.grpc.NamedThreadFactory;
import io.quorate.server.internal.storage.RocksSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.WriteBatch;

/**
 * A disk on RocksDB, with the same settings as a Quorate node's. Syncs run on a thread of their
 * own. It is never closed, since a member always starts as if after a crash.
 */
final class RocksDisk implements Disk {
  private final RocksSettings settings = new RocksSettings();
  private final Executor loop;
  private final RocksDB db;

  /** Its queue holds one write at most. */
  private final Executor syncs =
      Executors.newSingleThreadExecutor(new NamedThreadFactory("paxos-sync"));

  RocksDisk(Executor loop, Path directory) throws IOException {
    this.loop = loop;
    Files.createDirectories(directory);
    try {
      db = RocksDB.open(settings.options().setCreateIfMissing(true), directory.toString());
    } catch (RocksDBException e) {
      throw new IOException("cannot open " + directory + ": " + e.getMessage(), e);
    }
  }

  @Override
  public ByteString read(ByteString key) {
    try {
      byte[] value = db.get(key.toByteArray());
      return value == null ? ByteString.EMPTY : UnsafeByteOperations.unsafeWrap(value);
    } catch (RocksDBException e) {
      throw failure(e);
    }
  }

  @Override
  public Cursor scan(Range range) {
    RocksIterator rows = db.newIterator();
    rows.seek(range.from().toByteArray());
    return new Cursor() {
      @Override
      public @Nullable Row next() {
        if (!rows.isValid()) {
          checkEnd(rows);
          return null;
        }
        ByteString key = UnsafeByteOperations.unsafeWrap(rows.key());
        if (ByteString.unsignedLexicographicalComparator().compare(key, range.to()) >= 0) {
          return null;
        }
        ByteString value = UnsafeByteOperations.unsafeWrap(rows.value());
        rows.next();
        return Row.newBuilder().setKey(key).setValue(value).build();
      }

      @Override
      public void close() {
        rows.close();
      }
    };
  }

  @Override
  public void write(List<Change> changes, Runnable onDurable) {
    syncs.execute(() -> sync(changes, onDurable));
  }

  private void sync(List<Change> changes, Runnable onDurable) {
    try (WriteBatch batch = new WriteBatch()) {
      for (Change change : changes) {
        if (change instanceof Put put) {
          batch.put(put.key().toByteArray(), put.value().toByteArray());
        } else if (change instanceof Erase erase) {
          batch.deleteRange(erase.range().from().toByteArray(), erase.range().to().toByteArray());
        }
      }
      db.write(settings.synced(), batch);
      loop.execute(onDurable);
    } catch (RocksDBException e) {
      loop.execute(
          () -> {
            throw failure(e);
          });
    }
  }

  /** Throws if the scan failed. RocksDB's iterator looks the same after a failure as at the end. */
  private static void checkEnd(RocksIterator rows) {
    try {
      rows.status();
    } catch (RocksDBException e) {
      throw failure(e);
    }
  }

  private static IllegalStateException failure(RocksDBException cause) {
    return new IllegalStateException("the disk failed: " + cause.getMessage(), cause);
  }
}
