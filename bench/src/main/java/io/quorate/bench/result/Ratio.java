package io.quorate.bench.result;

import com.fasterxml.jackson.annotation.JsonInclude;
import org.jspecify.annotations.Nullable;

/**
 * One of Quorate's figures beside those of the others in the same run.
 *
 * @param peer the better of the peers that ran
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

  /** What a figure is. */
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

  /** Bounds on the ratio to the peer; for a share, on our own figure. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record Target(double must, @Nullable Double aim) {}
}
