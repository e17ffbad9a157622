package io.quorate.server.internal.helper;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.cell.QuorumReply;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.CoalescedTask;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Holds a helper's exchanges back while its previous message is unanswered, as Nagle's algorithm
 * does. Requests reach a helper one by one, and each would otherwise cost every replica a message.
 * What is released goes to the fastest majority first.
 *
 * <p>Reads and writes are held apart, so that no read waits for a disk. Nothing is held while the
 * majority is far away, where the wait would cost more than the messages. It belongs to the loop.
 */
final class BatchingQuorumClient implements QuorumClient {
  /** No exchange is held for longer, whatever has become of those before it. */
  private static final long MAX_DELAY_NANOS = MILLISECONDS.toNanos(10);

  /** So many are worth a message of their own, and the replicas can work on it meanwhile. */
  private static final int FULL_BATCH = 24;

  private final EventLoop loop;
  private final ReplicaSetClient quorum;
  private final BooleanSupplier isNear;
  private final SendQueue reads;
  private final SendQueue writes;

  BatchingQuorumClient(EventLoop loop, ReplicaSetClient quorum, BooleanSupplier isNear) {
    this.loop = loop;
    this.quorum = quorum;
    this.isNear = isNear;
    this.reads = new SendQueue();
    this.writes = new SendQueue();
  }

  @Override
  public Cancellable send(
      Exchange exchange, Consumer<QuorumReply> onMajority, Consumer<String> onRefused) {
    if (!isNear.getAsBoolean()) {
      return quorum.send(exchange, onMajority, onRefused);
    }
    return (exchange.writes() ? writes : reads)
        .add(new HeldExchange(exchange, onMajority, onRefused));
  }

  @Override
  public Cancellable readThrough(
      CellKind kind, String name, Consumer<Cell> then, Consumer<String> onRefused) {
    return quorum.readThrough(kind, name, then, onRefused);
  }

  @Override
  public boolean seemsReachable() {
    return quorum.seemsReachable();
  }

  @Override
  public long roundTripNanos() {
    return quorum.roundTripNanos();
  }

  private final class HeldExchange implements Cancellable {
    private final Exchange exchange;
    private final Consumer<QuorumReply> onMajority;
    private final Consumer<String> onRefused;
    private Cancellable sent = Cancellable.NOTHING;
    private boolean cancelled;

    HeldExchange(Exchange exchange, Consumer<QuorumReply> onMajority, Consumer<String> onRefused) {
      this.exchange = exchange;
      this.onMajority = onMajority;
      this.onRefused = onRefused;
    }

    void release(Consumer<QuorumReply> onAnswered) {
      if (!cancelled) {
        sent = quorum.sendHedged(exchange, onAnswered.andThen(onMajority), onRefused);
      }
    }

    @Override
    public void cancel() {
      cancelled = true;
      sent.cancel();
    }
  }

  private final class SendQueue {
    private final List<HeldExchange> held = new ArrayList<>();
    private final CoalescedTask release = new CoalescedTask(loop, this::release);
    private final DeadlineTimer timer = new DeadlineTimer(loop, this::release);

    /** The number of the latest message, and whether none of its exchanges has been answered. */
    private long message;

    private boolean unanswered;

    Cancellable add(HeldExchange exchange) {
      held.add(exchange);
      if (!unanswered || held.size() >= FULL_BATCH) {
        release.request();
      } else if (held.size() == 1) {
        timer.fireNoLaterThan(loop.nanoTime() + MAX_DELAY_NANOS);
      }
      return exchange;
    }

    private void release() {
      timer.cancel();
      unanswered = !held.isEmpty();
      long number = ++message;
      Consumer<QuorumReply> onAnswered = replies -> onAnswered(number);
      held.forEach(exchange -> exchange.release(onAnswered));
      held.clear();
    }

    private void onAnswered(long number) {
      if (number == message && unanswered) {
        unanswered = false;
        release.request();
      }
    }
  }
}
