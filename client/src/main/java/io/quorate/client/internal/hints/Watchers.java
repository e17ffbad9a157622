package io.quorate.client.internal.hints;

import io.quorate.client.internal.quorum.Replicas;
import io.quorate.client.internal.quorum.Wire;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.pipelined.Participant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The watches of one client. */
public final class Watchers implements Watches {
  /** Why watches end when their client does. */
  public static final String CLOSED = "the client was closed";

  private final Loop loop;
  private final Replicas replicas;
  private final Participant participant;
  private final Set<Watcher> running = new LinkedHashSet<>();
  private boolean closed;

  public Watchers(Loop loop, Replicas replicas, Participant participant) {
    this.loop = loop;
    this.replicas = replicas;
    this.participant = participant;
  }

  @Override
  public Watch watch(Scope scope, Observer observer) {
    Watcher watcher = new Watcher(loop, replicas, participant, scope, observer, running::remove);
    if (closed) {
      loop.execute(() -> watcher.fail(CLOSED));
    } else if (running.size() >= Wire.MAX_SUBSCRIPTIONS) {
      loop.execute(
          () -> watcher.fail("a client has at most " + Wire.MAX_SUBSCRIPTIONS + " watches"));
    } else {
      running.add(watcher);
      watcher.start();
    }
    return watcher;
  }

  public void close() {
    closed = true;
    List.copyOf(running).forEach(watcher -> watcher.fail(CLOSED));
  }
}
