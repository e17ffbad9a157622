package io.quorate.client;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * The choice of one leader. Candidates lead in order of arrival, and wait as for a {@link
 * Semaphore}. Each gives a value of up to 512 bytes, such as its address, for others to see.
 */
public interface Election {
  /** Waits until this candidate leads, however long that takes. */
  Leadership campaign(String value);

  /** Like {@link #campaign(String)}, but returns nothing if the wait passes first. */
  Optional<Leadership> campaign(String value, Duration wait);

  /** Returns who leads. A leader that has died is shown until its lease runs out. */
  Optional<Leader> leader();

  /**
   * Tells the listener who leads now, and then of each change, one call at a time. A listener that
   * is slow or cut off skips to the latest leader.
   */
  Observation observe(Consumer<Optional<Leader>> listener);

  /** The twin of {@link #campaign(String)}. */
  CompletableFuture<Leadership> campaignAsync(String value);

  /** The twin of {@link #campaign(String, Duration)}. */
  CompletableFuture<Optional<Leadership>> campaignAsync(String value, Duration wait);

  /** The twin of {@link #leader}. */
  CompletableFuture<Optional<Leader>> leaderAsync();

  /**
   * A leader, as others see it.
   *
   * @param value what it campaigned with
   * @param token its fencing token
   */
  record Leader(String value, long token) {}

  /** A leader's lease. */
  interface Leadership extends Lease {
    /** Lets the next candidate lead. It is the same as {@link #release}. */
    default void resign() {
      release();
    }
  }

  /** A listener's subscription. */
  interface Observation extends AutoCloseable {
    /**
     * Completes when the observation is closed. It fails if the listener throws, the name has
     * another type, the right to read it is lacking, or the client is closed.
     */
    CompletableFuture<Void> ended();

    /** Ends the observation. A call of the listener that has begun may still finish. */
    @Override
    void close();
  }
}
