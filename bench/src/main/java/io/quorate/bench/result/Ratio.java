package io.quorate.bench.result;

import com.fasterxml.jackson.annotation.JsonInclude;
import org.jspecify.annotations.Nullable;

/**
 * One of Quorate's figures beside those of the others in the same run.
 *
 * @param peer the better of ZooKeeper and etcd, of those that ran
 * @param classic the paper's construction, on Quorate's nodes
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Ratio(
    String work,
    Unit unit,
    double ours,
    @Nullable Comparison peer,
    @Nullable Comparison paxos,
    @Nullable Comparison classic) {

  /** The unit of a figure. A share is a fraction, where 1 is the whole. */
  public enum Unit {
    PER_SECOND,
    MILLIS,
    ROUND_TRIPS,
    SHARE;

    public boolean lowerIsBetter() {
      return this == MILLIS || this == ROUND_TRIPS;
    }
  }

  /**
   * Another system's figure.
   *
   * @param ratio ours divided by this one
   */
  public record Comparison(SystemUnderTest system, double figure, double ratio) {}
}
