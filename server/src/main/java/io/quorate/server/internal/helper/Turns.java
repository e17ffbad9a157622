package io.quorate.server.internal.helper;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.FifoCache;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.pipelined.Participant;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The turns on all objects of one helper, and what their queues share. */
final class Turns {
  private static final long MAX_BYTES = 32 << 20;
  private static final int TURN_BYTES = 1 << 10;
  private static final int MAX_RIVALLED_NAMES = 1024;
  private static final long RIVAL_NANOS = SECONDS.toNanos(2);

  private final EventLoop loop;
  private final HelpAdmission admission;
  private final Participant participant;
  private final Map<String, TurnQueue> queues = new HashMap<>();

  /**
   * When an object was last changed in the middle of a turn, by somebody who does not use this
   * helper.
   */
  private final Map<String, Long> changedByRivalAt =
      new FifoCache<>(MAX_RIVALLED_NAMES, (name, at) -> 1);

  /** The memory of the states that granted turns hold. */
  private long bytes;

  Turns(EventLoop loop, HelpAdmission admission, Participant participant) {
    this.loop = loop;
    this.admission = admission;
    this.participant = participant;
  }

  /** The object's queue, or null if nobody has a turn on it. */
  @Nullable TurnQueue on(String name) {
    return queues.get(name);
  }

  void ask(HelpJob turn) {
    queues
        .computeIfAbsent(turn.request().name(), name -> new TurnQueue(loop, admission, this, name))
        .add(turn);
  }

  void onIdle(String name) {
    queues.remove(name);
  }

  boolean hasRoom() {
    return bytes < MAX_BYTES;
  }

  /**
   * Holding requests back keeps out only this helper's callers. A rival is asked to keep out
   * through the object's race, or a far caller's turns would all fail.
   */
  void onGranted(String name, ObjectState state) {
    bytes += TURN_BYTES + state.bytes().length;
    if (hasRival(name)) {
      participant.reserve(name);
    }
  }

  void onEnded(ObjectState granted) {
    bytes -= TURN_BYTES + granted.bytes().length;
  }

  void onChangedByRival(String name) {
    changedByRivalAt.put(name, loop.nanoTime());
  }

  boolean hasRival(String name) {
    Long at = changedByRivalAt.get(name);
    return at != null && loop.nanoTime() - at < RIVAL_NANOS;
  }
}
