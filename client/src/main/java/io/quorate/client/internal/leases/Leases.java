package io.quorate.client.internal.leases;

import io.quorate.client.internal.hints.Watches;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.lease.Errands;
import io.quorate.construction.internal.pipelined.Participant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** All the lines in which one client waits or holds. */
public final class Leases {
  private final Loop loop;
  private final Participant participant;
  private final Watches watches;
  private final Supplier<String> timeoutCause;
  private final Map<String, Desk> desks = new LinkedHashMap<>();

  public Leases(
      Loop loop, Participant participant, Watches watches, Supplier<String> timeoutCause) {
    this.loop = loop;
    this.participant = participant;
    this.watches = watches;
    this.timeoutCause = timeoutCause;
  }

  /**
   * Tells the holders, and leaves their leases to run out. Other threads may still be at work under
   * them, so a release would let the next holder in too early.
   */
  public void close() {
    List.copyOf(desks.values()).forEach(Desk::close);
  }

  Desk deskFor(String name) {
    return desks.computeIfAbsent(
        name,
        unused ->
            new Desk(new Errands(loop, participant, name), watches, () -> desks.remove(name)));
  }

  Loop loop() {
    return loop;
  }

  String timeoutCause() {
    return timeoutCause.get();
  }
}
