package io.quorate.server.internal.steward;

import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.types.State;

/** Ends the leases that nobody renews. */
final class LeaseWarden implements Duty {
  LeaseWarden(Loop loop, Participant participant) {}

  @Override
  public boolean covers(String type) {
    return false;
  }

  @Override
  public boolean saw(String name, State state) {
    return true;
  }
}
