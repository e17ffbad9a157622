package io.quorate.client.internal.watch;

import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.pipelined.Participant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The watches of one client of Quorate's own nodes. It limits their number, and ends them on
 * closing.
 */
public final class NativeWatchService implements WatchService {
  /** Why watches end when their client does. */
  public static final String CLOSED = "the client was closed";

  private final EventLoop loop;
  private final ReplicaSetClient replicas;
  private final Participant participant;
  private final Set<ActiveWatch> running = new LinkedHashSet<>();
  private boolean closed;

  public NativeWatchService(EventLoop loop, ReplicaSetClient replicas, Participant participant) {
    this.loop = loop;
    this.replicas = replicas;
    this.participant = participant;
  }

  @Override
  public WatchHandle watch(WatchFilter filter, WatchListener listener) {
    ActiveWatch watch =
        new ActiveWatch(
            new BackgroundCalls(loop, participant), replicas, filter, listener, running::remove);
    if (closed) {
      loop.execute(() -> watch.fail(CLOSED));
    } else if (running.size() >= WireCodec.MAX_SUBSCRIPTIONS) {
      loop.execute(
          () -> watch.fail("a client has at most " + WireCodec.MAX_SUBSCRIPTIONS + " watches"));
    } else {
      running.add(watch);
      watch.start();
    }
    return watch;
  }

  public void close() {
    closed = true;
    List.copyOf(running).forEach(watch -> watch.fail(CLOSED));
  }
}
