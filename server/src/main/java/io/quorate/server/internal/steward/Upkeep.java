package io.quorate.server.internal.steward;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.quorate.client.internal.Protocols;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.server.internal.members.Host;
import io.quorate.server.internal.members.Membership;
import io.quorate.server.internal.replica.Switchboard;
import java.time.Duration;
import java.util.List;

/** All that a node does by itself, with a participant of its own. It belongs to the loop. */
public final class Upkeep {
  /** How long a tombstone stays. Half of it outlasts the receipts of its last change. */
  public static final Duration DEFAULT_GRACE = Duration.ofMinutes(1);

  private final Membership membership;
  private final Repair repair;
  private final MemberClocks clocks;
  private final Steward steward;
  private Runnable rosterObserver = () -> {};
  private boolean closed;

  private Upkeep(
      Protocols protocols,
      Switchboard switchboard,
      Configuration listed,
      Host host,
      Duration grace) {
    Loop loop = protocols.loop();
    Participant participant = protocols.participant();
    membership = new Membership(protocols, switchboard, listed, host);
    repair = new Repair(protocols, switchboard, membership);
    List<Duty> duties =
        List.of(membership, new LeaseWarden(loop, participant), new QueueWarden(loop, participant));
    clocks = new MemberClocks(protocols, switchboard, host::warn);
    steward =
        new Steward(protocols, switchboard, duties, clocks, NANOSECONDS.toMicros(grace.toNanos()));
  }

  /**
   * Starts it.
   *
   * @param protocols of a client whose endpoints are the listed nodes
   */
  public static Upkeep start(
      Protocols protocols,
      Switchboard switchboard,
      Configuration listed,
      Host host,
      Duration grace) {
    Upkeep upkeep = new Upkeep(protocols, switchboard, listed, host, grace);
    switchboard.readThrough(protocols::readThrough);
    switchboard.onStored(upkeep.steward::onStored);
    switchboard.handOnBequests(protocols.loop());
    switchboard.useWallClock(protocols.loop()::wallMicros);
    switchboard.onTold(upkeep.membership::onTold);
    switchboard.onChange(upkeep::onNodeChanged);
    protocols.replicas().onRoster(upkeep::onRoster);
    protocols.onClose(upkeep::close);
    upkeep.clocks.start();
    upkeep.onNodeChanged();
    upkeep.onRoster();
    return upkeep;
  }

  public ReplicaProto.Lag lag() {
    return repair.lag();
  }

  /** How far this node's clock is ahead of the members' median. Any thread may call this. */
  public long clockSkewMicros() {
    return clocks.skewMicros();
  }

  /** Names who else to tell when members may have come into reach, or gone out of it. */
  public void onRosterChange(Runnable observer) {
    rosterObserver = observer;
  }

  private void onNodeChanged() {
    if (!closed) {
      repair.onNodeChanged();
      steward.onNodeChanged();
    }
  }

  private void onRoster() {
    membership.advanceSoon();
    repair.onRoster();
    clocks.onRoster();
    rosterObserver.run();
  }

  private void close() {
    closed = true;
    membership.close();
    repair.stop();
    clocks.stop();
    steward.stop();
  }
}
