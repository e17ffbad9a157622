package io.quorate.bench.result;

import com.fasterxml.jackson.annotation.JsonInclude;
import org.jspecify.annotations.Nullable;

/**
 * One of Quorate's figures beside those of the others in the same run.
 *
 * @param peer the better of ZooKeeper and etcd, of those that ran
 * @param met whether the ratio to that peer reaches the target
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Ratio(
    String work,
    Unit unit,
    double ours,
    @Nullable Comparison peer,
    @Nullable Comparison paxos,
    @Nullable Target target,
    @Nullable Boolean met) {

  /** The unit of a figure. A share is a fraction, where 1 is the whole. */
  public enum Unit {
    PER_SECOND,
    MILLIS,
    SHARE;

    public boolean lowerIsBetter() {
      return this == MILLIS;
    }
  }

  /**
   * Another system's figure.
   *
   * @param ratio ours divided by this one
   */
  public record Comparison(SystemUnderTest system, double figure, double ratio) {}

  /**
   * Bounds on the ratio to the peer or, for a share, on Quorate's own figure.
   *
   * @param must the bound that decides whether the target is met
   * @param aim a stricter bound, which is only shown
   */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record Target(double must, @Nullable Double aim) {}
}
