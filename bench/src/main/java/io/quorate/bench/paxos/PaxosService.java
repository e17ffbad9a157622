package io.quorate.bench.paxos;

import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.quorate.bench.paxos.wire.Answers;
import io.quorate.bench.paxos.wire.PaxosGrpc;
import io.quorate.bench.paxos.wire.PeerReply;
import io.quorate.bench.paxos.wire.PeerRequest;
import io.quorate.bench.paxos.wire.Submission;

/** The gRPC service of a member. The server calls its handlers on the member's loop. */
final class PaxosService {
  private PaxosService() {}

  static ServerServiceDefinition of(FailStopLoop loop, Member member) {
    return ServerServiceDefinition.builder(PaxosGrpc.getServiceDescriptor())
        .addMethod(
            PaxosGrpc.getCallsMethod(),
            (call, headers) -> {
              ServedStream<Submission, Answers> stream = new ServedStream<>(loop, call);
              return stream.listen(member.serveClient(stream, stream::disconnect));
            })
        .addMethod(
            PaxosGrpc.getPeersMethod(),
            (call, headers) -> {
              ServedStream<PeerRequest, PeerReply> stream = new ServedStream<>(loop, call);
              // The stream's state is ignored: a reply that cannot be sent is dropped, and the peer
              // asks again.
              return stream.listen(request -> member.onRequest(request, stream));
            })
        .build();
  }

  /** The server's end of one stream. */
  private static final class ServedStream<Q, A> implements StreamSender<A> {
    private final FailStopLoop loop;
    private final ServerCall<Q, A> call;
    private boolean closed;

    ServedStream(FailStopLoop loop, ServerCall<Q, A> call) {
      this.loop = loop;
      this.call = call;
      call.sendHeaders(new Metadata());
    }

    @Override
    public boolean isReady() {
      return !closed && call.isReady();
    }

    @Override
    public void send(A message) {
      if (!closed) {
        call.sendMessage(message);
      }
    }

    void disconnect(String why) {
      if (!closed) {
        closed = true;
        call.close(Status.UNAVAILABLE.withDescription(why), new Metadata());
      }
    }

    ServerCall.Listener<Q> listen(StreamListener<Q> listener) {
      // Each message is handled as it arrives, and the member bounds what it keeps.
      call.request(Integer.MAX_VALUE);
      return new ServerCall.Listener<>() {
        @Override
        public void onMessage(Q message) {
          loop.enter(() -> listener.onMessage(message));
        }

        @Override
        public void onReady() {
          loop.execute(listener::onReady);
        }

        @Override
        public void onHalfClose() {
          disconnect("the stream was closed");
          loop.execute(listener::onBroken);
        }

        @Override
        public void onCancel() {
          closed = true;
          loop.execute(listener::onBroken);
        }
      };
    }
  }
}
