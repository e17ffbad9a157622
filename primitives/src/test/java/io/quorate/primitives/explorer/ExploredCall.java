package io.quorate.primitives.explorer;

import java.util.List;

/**
 * One {@link ExploredProcess#call} that has begun.
 *
 * @param index how many calls its process made before it
 * @param result null unless it has returned
 * @param returnedBefore for each process, how many calls had returned when this one began
 */
public record ExploredCall(
    int process,
    int index,
    Object label,
    boolean returned,
    Object result,
    List<Integer> returnedBefore) {

  /** Whether this call returned before the other began. */
  public boolean precedes(ExploredCall other) {
    return index < other.returnedBefore.get(process);
  }

  /** Whether these are two calls that were under way at one time. */
  public boolean overlaps(ExploredCall other) {
    return process != other.process && !precedes(other) && !other.precedes(this);
  }
}
