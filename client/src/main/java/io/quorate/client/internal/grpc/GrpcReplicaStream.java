package io.quorate.client.internal.grpc;

import static java.util.Objects.requireNonNull;

import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.quorate.client.internal.quorum.Transport;
import io.quorate.proto.internal.ReplicaGrpc;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One stream of exchanges, on a connection of its own. */
final class GrpcReplicaStream extends ClientCall.Listener<ReplicaResponse>
    implements Transport.Link {
  private final NettyLoop loop;
  private final Transport.Listener listener;
  private final Consumer<String> onRefusal;
  private @Nullable ManagedChannel channel;
  private @Nullable ClientCall<ReplicaRequest, ReplicaResponse> call;
  private boolean answered;
  private boolean closed;

  private GrpcReplicaStream(
      NettyLoop loop, Transport.Listener listener, Consumer<String> onRefusal) {
    this.loop = loop;
    this.onRefusal = onRefusal;
    this.listener = listener;
  }

  static Transport transport(NettyLoop loop, ChannelFactory channels) {
    return (address, listener) -> {
      GrpcReplicaStream link =
          new GrpcReplicaStream(loop, listener, why -> channels.refused(address, why));
      channels.open(
          address,
          (ip, others) -> link.ifOpen(() -> listener.onResolved(ip, others)),
          link::start,
          why -> link.end(why, why.equals(AuthFailures.CLEAR_TEXT)));
      return link;
    };
  }

  private void start(ManagedChannel opened) {
    channel = opened;
    if (closed) {
      opened.shutdownNow();
      return;
    }
    call = opened.newCall(ReplicaGrpc.getExchangesMethod(), CallOptions.DEFAULT);
    call.start(this, new Metadata());
    // Replies come only for what we asked, and each is handled as it arrives.
    call.request(Integer.MAX_VALUE);
  }

  @Override
  public boolean isReady() {
    return call != null && call.isReady();
  }

  @Override
  public void send(ReplicaRequest request) {
    requireNonNull(call).sendMessage(request);
  }

  @Override
  public void close() {
    closed = true;
    call = null;
    if (channel != null) {
      channel.shutdownNow();
    }
  }

  @Override
  public void onMessage(ReplicaResponse response) {
    answered = true;
    loop.runInLoop(() -> ifOpen(() -> listener.onResponse(response)));
  }

  @Override
  public void onReady() {
    loop.execute(() -> ifOpen(listener::onReady));
  }

  @Override
  public void onClose(Status status, Metadata trailers) {
    // Only a stream that never got an answer counts as refused. If a token is revoked in mid-
    // stream, its file may hold a new one, which the next attempt will use.
    loop.execute(
        () ->
            end(ChannelFactory.describe(status), !answered && AuthFailures.of(status).isPresent()));
  }

  private void end(String why, boolean refused) {
    ifOpen(
        () -> {
          close();
          if (refused) {
            onRefusal.accept(why);
            listener.onRefused(why);
          } else {
            listener.onBroken(why);
          }
        });
  }

  private void ifOpen(Runnable event) {
    if (!closed) {
      event.run();
    }
  }
}
