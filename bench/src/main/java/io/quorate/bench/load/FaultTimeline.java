package io.quorate.bench.load;

import io.quorate.bench.result.ErrorSummary;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;

/** Follows a load across a fault: its rate over time, and its longest pause before and after. */
public final class FaultTimeline implements LoadObserver {
  public static final Duration STEP = Duration.ofMillis(50);
  private static final int MAX_STEPS = 2400;

  private final FailureCounter failures = new FailureCounter();
  private final long[] counts = new long[MAX_STEPS];
  private final long origin;
  private long lastSuccess;
  private long longestPause;
  private long slowestCall;
  private long usualPause;
  private boolean faultInjected;
  private long faultAt;
  private long resumedAt;
  private boolean resumed;

  /** Ignores the operations that end before the origin, which may lie in the future. */
  public FaultTimeline(long origin) {
    this.origin = origin;
    this.lastSuccess = origin;
  }

  @Override
  public synchronized void succeeded(int worker, long start, long end) {
    long step = (end - origin) / STEP.toNanos();
    if (end - origin < 0 || step >= MAX_STEPS) {
      return;
    }
    counts[(int) step]++;
    slowestCall = Math.max(slowestCall, end - start);
    if (end - lastSuccess > longestPause) {
      longestPause = end - lastSuccess;
      resumedAt = end;
    }
    lastSuccess = end - lastSuccess > 0 ? end : lastSuccess;
    resumed |= faultInjected && start - faultAt > 0;
  }

  @Override
  public void failed(Throwable failure) {
    failures.add(failure);
  }

  /** Marks the instant just before the fault. A pause that is under way counts as caused by it. */
  public synchronized void markFault(long now) {
    faultInjected = true;
    faultAt = now;
    resumedAt = now;
    usualPause = Math.max(longestPause, now - lastSuccess);
    longestPause = 0;
    slowestCall = 0;
  }

  /** Whether calls have been succeeding again for this long, and still are. */
  public synchronized boolean hasRecovered(long now, Duration stableFor) {
    return resumed
        && lastSuccess - resumedAt >= stableFor.toNanos()
        && now - lastSuccess < stableFor.toNanos();
  }

  /** The longest pause since the fault, including one that has not ended yet. */
  public synchronized Duration longestPause(long now) {
    return Duration.ofNanos(Math.max(longestPause, now - lastSuccess));
  }

  /** The longest pause before the fault. */
  public synchronized Duration usualPause() {
    return Duration.ofNanos(usualPause);
  }

  public synchronized Duration slowestCall() {
    return Duration.ofNanos(slowestCall);
  }

  public synchronized Duration faultTime() {
    return Duration.ofNanos(faultAt - origin);
  }

  /** The rate in each {@link #STEP} that has ended. */
  public synchronized List<Double> perSecond(long now) {
    long steps = Math.min(MAX_STEPS, (now - origin) / STEP.toNanos());
    return Arrays.stream(counts).limit(steps).mapToObj(n -> n * 1e9 / STEP.toNanos()).toList();
  }

  public ErrorSummary errors() {
    return failures.errors();
  }
}
