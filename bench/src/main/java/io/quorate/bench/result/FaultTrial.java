package io.quorate.bench.result;

import java.util.List;

/**
 * What happened to a load of updates when one node was killed or frozen.
 *
 * @param pauseMillis the longest time after the fault in which no update succeeded
 * @param usualPauseMillis the same before the fault, which is the noise
 * @param slowestCallMillis of the calls that succeeded after the fault
 * @param recovered if not, the pause is only a lower bound
 * @param perSecond the rate in each step of time; the fault came at {@code faultAtMillis}
 */
public record FaultTrial(
    Fault fault,
    String node,
    boolean wasLeader,
    double pauseMillis,
    double usualPauseMillis,
    double slowestCallMillis,
    boolean recovered,
    double stepMillis,
    double faultAtMillis,
    List<Double> perSecond,
    ErrorSummary errors,
    StateCheck check) {

  /** SIGKILL closes a node's sockets. SIGSTOP leaves them open and silent. */
  public enum Fault {
    KILL,
    FREEZE
  }

  public String title() {
    return node + (wasLeader ? " (leader)" : "") + (fault == Fault.KILL ? " killed" : " frozen");
  }
}
