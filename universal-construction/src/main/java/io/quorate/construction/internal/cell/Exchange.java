package io.quorate.construction.internal.cell;

import java.util.List;

/**
 * Steps on the cells of one name. A replica performs them in order, and replies once all that they
 * wrote or read is on its disk. Performing an exchange twice, or never, is always safe.
 */
public record Exchange(String name, List<Step> steps) {
  public static Exchange of(String name, Step... steps) {
    return new Exchange(name, List.of(steps));
  }

  public boolean writes() {
    for (Step step : steps) {
      if (step instanceof Step.Write) {
        return true;
      }
    }
    return false;
  }
}
