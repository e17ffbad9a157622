package io.quorate.bench.paxos;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.quorate.client.internal.quorum.Address;
import io.quorate.client.internal.quorum.Alarm;
import io.quorate.client.internal.runtime.Channels;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Loop;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Keeps a gRPC stream open to one address, with the pauses and the watchdog of Quorate's SDK. */
final class Dialer<Q, A> implements Outlet<Q> {
  private static final long FIRST_PAUSE_NANOS = MILLISECONDS.toNanos(20);
  private static final long LAST_PAUSE_NANOS = MILLISECONDS.toNanos(500);
  private static final long SILENCE_NANOS = SECONDS.toNanos(5);

  private final Loop loop;
  private final Executor onLoop;
  private final Channels channels;
  private final Address address;
  private final MethodDescriptor<Q, A> method;
  private @Nullable Attempt current;
  private long pauseNanos = FIRST_PAUSE_NANOS;

  /**
   * Makes a dialer that has not dialled yet.
   *
   * @param onLoop runs a task on the loop, at once if it can
   */
  Dialer(
      Loop loop,
      Executor onLoop,
      Channels channels,
      Address address,
      MethodDescriptor<Q, A> method) {
    this.loop = loop;
    this.onLoop = onLoop;
    this.channels = channels;
    this.address = address;
    this.method = method;
  }

  void dial(Inlet<A> inlet) {
    Attempt attempt = new Attempt(inlet);
    current = attempt;
    channels.open(address, attempt::start, why -> attempt.fail());
  }

  @Override
  public boolean isReady() {
    return current != null && current.call != null && current.call.isReady();
  }

  @Override
  public void send(Q message) {
    if (current != null && current.call != null) {
      current.call.sendMessage(message);
      current.expectAnswer();
    }
  }

  /** No event follows. */
  void close() {
    if (current != null) {
      current.end();
      current.redial.cancel();
    }
  }

  private final class Attempt extends ClientCall.Listener<A> {
    final Inlet<A> inlet;
    final Alarm watchdog = new Alarm(loop, this::checkSilence);
    @Nullable ManagedChannel channel;
    @Nullable ClientCall<Q, A> call;
    Cancellable redial = Cancellable.NOTHING;
    boolean unanswered;
    long giveUpAt;
    boolean over;

    Attempt(Inlet<A> inlet) {
      this.inlet = inlet;
    }

    void start(ManagedChannel opened) {
      channel = opened;
      if (over) {
        end();
        return;
      }
      ClientCall<Q, A> started = opened.newCall(method, CallOptions.DEFAULT);
      call = started;
      expectAnswer();
      started.start(this, new Metadata());
      started.request(Integer.MAX_VALUE);
    }

    @Override
    public void onHeaders(Metadata headers) {
      onLoop.execute(() -> unanswered = false);
    }

    @Override
    public void onMessage(A message) {
      onLoop.execute(
          () -> {
            if (!over) {
              unanswered = false;
              pauseNanos = FIRST_PAUSE_NANOS;
              inlet.onMessage(message);
            }
          });
    }

    @Override
    public void onReady() {
      loop.execute(
          () -> {
            if (!over) {
              inlet.onReady();
            }
          });
    }

    @Override
    public void onClose(Status status, Metadata trailers) {
      loop.execute(this::fail);
    }

    void expectAnswer() {
      if (!unanswered) {
        unanswered = true;
        giveUpAt = loop.nanoTime() + SILENCE_NANOS;
        watchdog.ringBy(giveUpAt);
      }
    }

    void checkSilence() {
      if (unanswered && loop.nanoTime() - giveUpAt >= 0) {
        fail();
      } else if (unanswered) {
        watchdog.ringBy(giveUpAt);
      }
    }

    void fail() {
      if (!over) {
        end();
        redial =
            loop.schedule(loop.random().nextLong(pauseNanos / 2, pauseNanos), () -> dial(inlet));
        pauseNanos = Math.min(2 * pauseNanos, LAST_PAUSE_NANOS);
        inlet.onBroken();
      }
    }

    void end() {
      over = true;
      call = null;
      watchdog.cancel();
      if (channel != null) {
        channel.shutdownNow();
      }
    }
  }
}
