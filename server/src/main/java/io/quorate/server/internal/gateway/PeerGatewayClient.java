package io.quorate.server.internal.gateway;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.protobuf.Message;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ConnectivityState;
import io.grpc.Context;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.internal.grpc.ChannelFactory;
import io.quorate.client.internal.wire.Address;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.internal.ReplicaGrpc;
import io.quorate.proto.internal.ReplicaProto.DescribeRequest;
import io.quorate.server.internal.grpc.StatusMapper;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Calls another node's gateway, and tracks whether that answers. It connects when {@link
 * #isAnswering} is first called.
 */
final class PeerGatewayClient {
  /** Marks a call that must be served where it arrives. */
  static final Metadata.Key<String> FORWARDED =
      Metadata.Key.of("quorate-handed-over", Metadata.ASCII_STRING_MARSHALLER);

  private static final long SILENCE_NANOS = MILLISECONDS.toNanos(200);
  private static final long PROBE_NANOS = SECONDS.toNanos(1);
  private static final int MAX_PENDING_BYTES = 4 << 20;
  private static final int BYTES_PER_CALL = 8 << 10;

  private final EventLoop loop;
  private final ChannelFactory channels;
  private final Address address;
  private final AtomicInteger pendingBytes = new AtomicInteger();

  /** Set only once the node has answered on it. */
  private @Nullable ManagedChannel channel;

  private long nextProbe;
  private long silentSince;
  private boolean closed;

  PeerGatewayClient(EventLoop loop, ChannelFactory channels, Address address) {
    this.loop = loop;
    this.channels = channels;
    this.address = address;
    this.nextProbe = loop.nanoTime();
  }

  boolean isAnswering() {
    long now = loop.nanoTime();
    if (channel != null && channel.getState(false) != ConnectivityState.READY) {
      giveUp(channel);
    }
    if (channel == null && now - nextProbe >= 0) {
      nextProbe = now + PROBE_NANOS;
      channels.open(address, this::probe, why -> {});
    }
    return channel != null && (!hasPendingCalls() || now - silentSince < SILENCE_NANOS);
  }

  boolean hasRoom() {
    return pendingBytes.get() < MAX_PENDING_BYTES;
  }

  boolean hasPendingCalls() {
    return pendingBytes.get() > 0;
  }

  /** Gives the answer, or nothing if the call was certainly not applied, or fails as unknown. */
  <Q extends Message, A> CompletableFuture<Optional<A>> call(
      MethodDescriptor<Q, A> method, Q request, long timeoutNanos) {
    ManagedChannel used = requireNonNull(channel);
    int bytes = BYTES_PER_CALL + request.getSerializedSize();
    if (pendingBytes.getAndAdd(bytes) == 0) {
      silentSince = loop.nanoTime();
    }
    CompletableFuture<Optional<A>> result = new CompletableFuture<>();
    send(
        used,
        method,
        request,
        timeoutNanos,
        ending -> {
          silentSince = loop.nanoTime();
          Status.Code code = ending.status().getCode();
          if (code == Status.Code.UNAVAILABLE || code == Status.Code.DEADLINE_EXCEEDED) {
            giveUp(used);
          }
          if (ending.answer().isPresent() || StatusMapper.isNotApplied(ending.trailers())) {
            result.complete(ending.answer());
          } else {
            String why = ChannelFactory.describe(ending.status());
            result.completeExceptionally(
                new OutcomeUnknownException(
                    "outcome unknown at the home node " + address + ": " + why));
          }
          pendingBytes.addAndGet(-bytes);
        });
    return result;
  }

  void close() {
    closed = true;
    if (channel != null) {
      giveUp(channel);
    }
  }

  private void probe(ManagedChannel opened) {
    send(
        opened,
        ReplicaGrpc.getDescribeMethod(),
        DescribeRequest.getDefaultInstance(),
        PROBE_NANOS,
        ending -> {
          if (ending.answer().isPresent() && channel == null && !closed) {
            channel = opened;
          } else {
            opened.shutdownNow();
          }
        });
  }

  /** Calls under way on the channel still get their answers. */
  private void giveUp(ManagedChannel failed) {
    failed.shutdown();
    if (Objects.equals(channel, failed)) {
      channel = null;
      nextProbe = loop.nanoTime() + PROBE_NANOS;
    }
  }

  private record Ending<A>(Optional<A> answer, Status status, Metadata trailers) {}

  private <Q, A> void send(
      ManagedChannel on,
      MethodDescriptor<Q, A> method,
      Q request,
      long timeoutNanos,
      Consumer<Ending<A>> then) {
    // Outside the caller's context, whose cancellation says nothing about the home.
    Context previous = Context.ROOT.attach();
    try {
      ClientCall<Q, A> call =
          on.newCall(method, CallOptions.DEFAULT.withDeadlineAfter(timeoutNanos, NANOSECONDS));
      Metadata headers = new Metadata();
      headers.put(FORWARDED, "1");
      call.start(
          new ClientCall.Listener<>() {
            private Optional<A> answer = Optional.empty();

            @Override
            public void onMessage(A message) {
              answer = Optional.of(message);
            }

            @Override
            public void onClose(Status status, Metadata trailers) {
              loop.execute(() -> then.accept(new Ending<>(answer, status, trailers)));
            }
          },
          headers);
      call.request(1);
      call.sendMessage(request);
      call.halfClose();
    } finally {
      Context.ROOT.detach(previous);
    }
  }
}
