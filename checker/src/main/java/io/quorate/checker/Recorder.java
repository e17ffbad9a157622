package io.quorate.checker;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Collects a history from any number of threads. Begin each call just before making it, and settle
 * it just after it returns. Inputs and outputs must not change once recorded.
 */
public final class Recorder<I, O> {
  private final List<Call<I, O>> calls = new ArrayList<>(); // Its monitor guards all state.
  private final LongSupplier clock;
  private long lastTime = Long.MIN_VALUE;

  /** Makes a recorder whose time counts the events. */
  public Recorder() {
    this(() -> 0);
  }

  /**
   * Makes a recorder that takes its times from a clock. They are raised where needed to be strictly
   * increasing, so a clock that stalls or jumps back cannot change a verdict.
   */
  public Recorder(LongSupplier clock) {
    this.clock = requireNonNull(clock);
  }

  /** Records the start of a call, whose outcome is unknown until it is settled. */
  public Pending begin(int client, I input) {
    return begin(Integer.toString(client), input);
  }

  /** Records the start of a call, whose outcome is unknown until it is settled. */
  public Pending begin(String client, I input) {
    synchronized (calls) {
      long now = nextTime();
      calls.add(new Call<>(calls.size() + 1, client, input, Outcome.UNKNOWN, null, now, now));
      return new Pending(calls.size() - 1);
    }
  }

  /** Returns the calls so far, in the order of their starts. */
  public List<Call<I, O>> history() {
    synchronized (calls) {
      return List.copyOf(calls);
    }
  }

  private long nextTime() {
    lastTime = Math.max(lastTime + 1, clock.getAsLong());
    return lastTime;
  }

  /** A call that has begun. It can be settled once, from any thread. */
  public final class Pending {
    private final int index;
    private boolean settled;

    private Pending(int index) {
      this.index = index;
    }

    /** The call happened, and answered this. */
    public void ok(@Nullable O output) {
      settle(Outcome.OK, output);
    }

    /** The call certainly did not happen. */
    public void failed() {
      settle(Outcome.FAILED, null);
    }

    /** Nobody can tell whether the call happened, or whether it still will. */
    public void unknown() {
      settle(Outcome.UNKNOWN, null);
    }

    private void settle(Outcome outcome, @Nullable O output) {
      synchronized (calls) {
        Call<I, O> call = calls.get(index);
        if (settled) {
          throw new IllegalStateException("already settled: " + call);
        }
        settled = true;
        long start = call.start();
        calls.set(
            index,
            new Call<>(index + 1, call.client(), call.input(), outcome, output, start, nextTime()));
      }
    }
  }
}
