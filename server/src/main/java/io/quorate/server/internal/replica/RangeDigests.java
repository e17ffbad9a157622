package io.quorate.server.internal.replica;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import io.quorate.construction.internal.cell.Ticket;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;

/**
 * Hashes the names and stamps of a page into buckets, so that two replicas can find where they
 * differ without listing every cell.
 */
public final class RangeDigests {
  public static final int MAX_BUCKETS = 128;

  private RangeDigests() {}

  public static List<Long> of(ScanPage page, int buckets) {
    long[] sums = new long[buckets];
    for (ScanEntry cell : page.cells()) {
      Ticket ticket = cell.head().ticket();
      long hash = hashOf(cell.name());
      int bucket = Math.floorMod(hash, buckets);
      hash = mix(mix(mix(hash + ticket.round()) + ticket.participant()) + ticket.serial());
      sums[bucket] += mix(hash + cell.head().stamp().lap());
    }
    return LongStream.of(sums).boxed().toList();
  }

  /** The cells of the buckets in which the page differs from the given digests. */
  public static List<ScanEntry> differing(ScanPage page, List<Long> theirs) {
    List<Long> ours = of(page, theirs.size());
    List<ScanEntry> cells = new ArrayList<>(page.cells());
    cells.removeIf(
        cell -> {
          int bucket = Math.floorMod(hashOf(cell.name()), theirs.size());
          return ours.get(bucket).equals(theirs.get(bucket));
        });
    return cells;
  }

  private static long hashOf(String name) {
    return Hashing.farmHashFingerprint64().hashBytes(name.getBytes(UTF_8)).asLong();
  }

  /** SplitMix64's finalizer. Both functions are part of the wire format. */
  private static long mix(long x) {
    long y = (x ^ (x >>> 30)) * 0xBF58476D1CE4E5B9L;
    long z = (y ^ (y >>> 27)) * 0x94D049BB133111EBL;
    return z ^ (z >>> 31);
  }
}
