package io.quorate.bench.paxos;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.quorate.bench.paxos.wire.Row;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A disk that outlives its processes. A crash keeps or drops the write that was under way. */
final class SimDisk {
  private final SimScheduler scheduler;
  private final boolean skipsSync;
  private final NavigableMap<ByteString, ByteString> rows =
      new TreeMap<>(ByteString.unsignedLexicographicalComparator());

  /** What survives a crash if the disk skips its syncs. */
  private final NavigableMap<ByteString, ByteString> flushed = new TreeMap<>(rows.comparator());

  private List<Disk.Change> unsynced = List.of();
  int openCursors;

  SimDisk(SimScheduler scheduler, boolean skipsSync) {
    this.scheduler = scheduler;
    this.skipsSync = skipsSync;
  }

  int rows() {
    return rows.size();
  }

  void crash() {
    if (scheduler.chance(0.5)) {
      apply(unsynced);
    }
    unsynced = List.of();
    openCursors = 0;
    if (skipsSync) {
      rows.clear();
      rows.putAll(flushed);
    }
  }

  Disk open(EventLoop loop) {
    return new Disk() {
      @Override
      public ByteString read(ByteString key) {
        return rows.getOrDefault(key, ByteString.EMPTY);
      }

      @Override
      public Cursor scan(Range range) {
        return cursor(new TreeMap<>(rows.subMap(range.from(), range.to())));
      }

      @Override
      public void write(List<Change> changes, Runnable onDurable) {
        assertThat(unsynced).as("one write at a time").isEmpty();
        unsynced = changes;
        loop.schedule(
            2 * scheduler.delay(),
            () -> {
              apply(changes);
              unsynced = List.of();
              loop.execute(onDurable);
            });
      }
    };
  }

  private Disk.Cursor cursor(NavigableMap<ByteString, ByteString> left) {
    openCursors++;
    return new Disk.Cursor() {
      @Override
      public Row next() {
        var row = left.pollFirstEntry();
        return row == null
            ? null
            : Row.newBuilder().setKey(row.getKey()).setValue(row.getValue()).build();
      }

      @Override
      public void close() {
        openCursors--;
      }
    };
  }

  private void apply(List<Disk.Change> changes) {
    if (skipsSync && scheduler.chance(0.05)) {
      flushed.clear();
      flushed.putAll(rows);
    }
    for (Disk.Change change : changes) {
      if (change instanceof Disk.Put put) {
        rows.put(put.key(), put.value());
      } else if (change instanceof Disk.Erase erase) {
        rows.subMap(erase.range().from(), erase.range().to()).clear();
      }
    }
  }
}
