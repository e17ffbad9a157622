package io.quorate.server.internal.storage;

import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.Cache;
import org.rocksdb.CompressionType;
import org.rocksdb.Filter;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.WALRecoveryMode;
import org.rocksdb.WriteOptions;

/** How one RocksDB is set up. Close it after the database. */
public final class RocksSettings implements AutoCloseable {
  static {
    RocksLibrary.load();
  }

  private final Cache blocks = new LRUCache(64 << 20);
  private final Filter bloom = new BloomFilter(10);
  private final WriteOptions synced = new WriteOptions().setSync(true);
  private final Options options =
      new Options()
          .setTableFormatConfig(
              new BlockBasedTableConfig().setBlockCache(blocks).setFilterPolicy(bloom))
          .setCompressionType(CompressionType.LZ4_COMPRESSION)
          // Small, so that inserts stay in the processor's cache and logs are recycled early.
          .setWriteBufferSize(8 << 20)
          .setMaxWriteBufferNumber(4)
          // Tables this small overlap widely, so compacting more of them at once rewrites less.
          .setLevel0FileNumCompactionTrigger(8)
          .setMemtableWholeKeyFiltering(true)
          .setMemtablePrefixBloomSizeRatio(0.02)
          .setAllowConcurrentMemtableWrite(false)
          // Overwriting an old log leaves the file system's journal out of each sync.
          .setRecycleLogFileNum(2)
          // With any stricter mode, RocksDB turns the recycling of logs off.
          .setWalRecoveryMode(WALRecoveryMode.PointInTimeRecovery)
          // What a killed process left in the page cache is synced before anybody reads it.
          .setAvoidFlushDuringRecovery(false)
          .setMaxOpenFiles(512)
          .setInfoLogLevel(InfoLogLevel.WARN_LEVEL)
          .setMaxLogFileSize(4 << 20)
          .setKeepLogFileNum(3);

  public Options options() {
    return options;
  }

  /** For a write that returns only when the disk has it. */
  public WriteOptions synced() {
    return synced;
  }

  @Override
  public void close() {
    options.close();
    synced.close();
    bloom.close();
    blocks.close();
  }
}
