package io.quorate.bench.paxos;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.quorate.client.internal.grpc.ChannelFactory;
import io.quorate.client.internal.wire.Address;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.primitives.internal.Backoff;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a gRPC stream open to one address. It reconnects when the stream breaks or a message goes
 * unanswered for too long, with the same back-off and timeout as Quorate's SDK.
 */
final class ReconnectingStream<Q, A> implements StreamSender<Q> {
  private static final long MIN_BACKOFF_NANOS = MILLISECONDS.toNanos(20);
  private static final long MAX_BACKOFF_NANOS = MILLISECONDS.toNanos(500);
  private static final long REPLY_TIMEOUT_NANOS = SECONDS.toNanos(5);

  private final EventLoop loop;
  private final Executor onLoop;
  private final ChannelFactory channels;
  private final Address address;
  private final MethodDescriptor<Q, A> method;
  private @Nullable Attempt current;
  private int failures;

  /**
   * Makes a stream that stays closed until {@link #connect} is called.
   *
   * @param onLoop runs a task on the loop, at once if it can
   */
  ReconnectingStream(
      EventLoop loop,
      Executor onLoop,
      ChannelFactory channels,
      Address address,
      MethodDescriptor<Q, A> method) {
    this.loop = loop;
    this.onLoop = onLoop;
    this.channels = channels;
    this.address = address;
    this.method = method;
  }

  void connect(StreamListener<A> listener) {
    Attempt attempt = new Attempt(listener);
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
      current.expectReply();
    }
  }

  /** Closes the stream for good. The listener gets no further event. */
  void close() {
    if (current != null) {
      current.end();
      current.reconnect.cancel();
    }
  }

  /** One connection, from its opening until it breaks. */
  private final class Attempt extends ClientCall.Listener<A> {
    final StreamListener<A> listener;
    final DeadlineTimer replyTimer = new DeadlineTimer(loop, this::checkReplyDeadline);
    @Nullable ManagedChannel channel;
    @Nullable ClientCall<Q, A> call;
    Cancellable reconnect = Cancellable.NOTHING;
    boolean awaitingReply;
    long replyDeadline;
    boolean ended;

    Attempt(StreamListener<A> listener) {
      this.listener = listener;
    }

    void start(ManagedChannel opened) {
      channel = opened;
      if (ended) {
        end();
        return;
      }
      ClientCall<Q, A> started = opened.newCall(method, CallOptions.DEFAULT);
      call = started;
      expectReply();
      started.start(this, new Metadata());
      started.request(Integer.MAX_VALUE);
    }

    @Override
    public void onHeaders(Metadata headers) {
      onLoop.execute(() -> awaitingReply = false);
    }

    @Override
    public void onMessage(A message) {
      onLoop.execute(
          () -> {
            if (!ended) {
              awaitingReply = false;
              failures = 0;
              listener.onMessage(message);
            }
          });
    }

    @Override
    public void onReady() {
      loop.execute(
          () -> {
            if (!ended) {
              listener.onReady();
            }
          });
    }

    @Override
    public void onClose(Status status, Metadata trailers) {
      loop.execute(this::fail);
    }

    void expectReply() {
      if (!awaitingReply) {
        awaitingReply = true;
        replyDeadline = loop.nanoTime() + REPLY_TIMEOUT_NANOS;
        replyTimer.fireNoLaterThan(replyDeadline);
      }
    }

    void checkReplyDeadline() {
      if (awaitingReply && loop.nanoTime() - replyDeadline >= 0) {
        fail();
      } else if (awaitingReply) {
        replyTimer.fireNoLaterThan(replyDeadline);
      }
    }

    void fail() {
      if (!ended) {
        end();
        long window = Backoff.window(MIN_BACKOFF_NANOS, failures++, MAX_BACKOFF_NANOS);
        reconnect =
            loop.schedule(Backoff.halfJitter(loop.random(), window), () -> connect(listener));
        listener.onBroken();
      }
    }

    void end() {
      ended = true;
      call = null;
      replyTimer.cancel();
      if (channel != null) {
        channel.shutdownNow();
      }
    }
  }
}
