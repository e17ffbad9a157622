package io.quorate.server.internal.steward;

import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.types.State;

/** Tidies up after the users of queues. */
final class QueueWarden implements Duty {
  QueueWarden(Loop loop, Participant participant) {}

  @Override
  public boolean covers(String type) {
    return false;
  }

  @Override
  public boolean saw(String name, State state) {
    return true;
  }
}
