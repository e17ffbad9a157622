package io.quorate.client.internal.leases;

import io.quorate.client.internal.hints.Watches;
import io.quorate.client.internal.quorum.Cleanups;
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
  private final Cleanups cleanups;
  private final Supplier<String> timeoutCause;
  private final Map<String, Desk> desks = new LinkedHashMap<>();

  public Leases(
      Loop loop,
      Participant participant,
      Watches watches,
      Cleanups cleanups,
      Supplier<String> timeoutCause) {
    this.cleanups = cleanups;
    this.loop = loop;
    this.participant = participant;
    this.watches = watches;
    this.timeoutCause = timeoutCause;
  }

  /** Ends the waits, tells the holders, and then gives their leases back. */
  public void close() {
    List.copyOf(desks.values()).forEach(Desk::close);
  }

  Desk deskFor(String name) {
    return desks.computeIfAbsent(
        name,
        unused ->
            new Desk(
                new Errands(loop, participant, name), watches, cleanups, () -> desks.remove(name)));
  }

  Cleanups cleanups() {
    return cleanups;
  }

  Loop loop() {
    return loop;
  }

  String timeoutCause() {
    return timeoutCause.get();
  }
}
