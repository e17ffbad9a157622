package io.quorate.bench.load;

import io.quorate.bench.driver.BoundedWaits;
import io.quorate.bench.result.ErrorSummary;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;

/** Measures a running load, one window of time after another. */
public final class LoadMeter implements LoadObserver {
  private static final long MAX_NANOS = Duration.ofMinutes(5).toNanos();
  private static final int SIGNIFICANT_DIGITS = 3;

  /**
   * The operations that ended within one window.
   *
   * @param latencies in nanoseconds
   */
  public record Window(long nanos, Histogram latencies, List<Long> byClient) {
    public double perSecond() {
      return latencies.getTotalCount() * 1e9 / nanos;
    }
  }

  private final Recorder recorder = new Recorder(1, MAX_NANOS, SIGNIFICANT_DIGITS);
  private final AtomicLongArray byClient;
  private final FailureCounter failures = new FailureCounter();
  private long windowStart = System.nanoTime();

  /** Worker {@code w} counts for client {@code w % clients}. */
  public LoadMeter(int clients) {
    this.byClient = new AtomicLongArray(clients);
  }

  @Override
  public void succeeded(int worker, long start, long end) {
    recorder.recordValue(Math.min(end - start, MAX_NANOS));
    byClient.incrementAndGet(worker % byClient.length());
  }

  @Override
  public void failed(Throwable failure) {
    failures.add(failure);
  }

  /**
   * Waits for the given time, and returns all operations since the previous window ended, so that
   * none falls between two windows.
   */
  public Window nextWindow(Duration length) {
    BoundedWaits.sleep(length);
    Histogram latencies = recorder.getIntervalHistogram();
    long start = windowStart;
    windowStart = System.nanoTime();
    List<Long> counts =
        IntStream.range(0, byClient.length()).mapToObj(i -> byClient.getAndSet(i, 0)).toList();
    return new Window(windowStart - start, latencies, counts);
  }

  /** The errors since the load began. */
  public ErrorSummary errors() {
    return failures.errors();
  }
}
