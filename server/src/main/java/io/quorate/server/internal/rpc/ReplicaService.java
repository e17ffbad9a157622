package io.quorate.server.internal.rpc;

import com.google.protobuf.ByteString;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.quorate.client.UnavailableException;
import io.quorate.proto.internal.ReplicaGrpc;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import io.quorate.server.internal.replica.Conversation;
import io.quorate.server.internal.replica.Grants;
import io.quorate.server.internal.replica.Switchboard;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Puts the switchboard behind gRPC. The server calls it on the loop. */
public final class ReplicaService {
  private ReplicaService() {}

  public static ServerServiceDefinition of(Switchboard switchboard) {
    return Services.service(
        ReplicaGrpc.getServiceDescriptor(),
        List.of(
            Services.method(
                ReplicaGrpc.getExchangesMethod(), (call, headers) -> listen(switchboard, call)),
            UnaryCall.bind(
                ReplicaGrpc.getDescribeMethod(), (request, headers) -> describe(switchboard))));
  }

  private static CompletableFuture<NodeInfo> describe(Switchboard switchboard) {
    String trouble = switchboard.trouble();
    if (trouble != null) {
      throw new UnavailableException(trouble);
    }
    return CompletableFuture.completedFuture(switchboard.describe());
  }

  private static ServerCall.Listener<ByteString> listen(
      Switchboard switchboard, ServerCall<ByteString, ReplicaResponse> call) {
    call.sendHeaders(new Metadata());
    Account account = Account.current();
    CallOutlet outlet = new CallOutlet(call, account);
    Conversation conversation = switchboard.open(outlet);
    account.onClose(conversation::onClosed);
    return new ServerCall.Listener<>() {
      @Override
      public void onMessage(ByteString message) {
        try {
          conversation.onRequest(Services.parse(ReplicaGrpc.getExchangesMethod(), message));
        } catch (IllegalArgumentException e) {
          conversation.onClosed();
          outlet.close(Status.INVALID_ARGUMENT.withDescription(e.getMessage()));
        }
      }

      @Override
      public void onReady() {
        conversation.onReady();
      }

      @Override
      public void onHalfClose() {
        conversation.onClosed();
        outlet.close(Status.OK);
      }

      @Override
      public void onCancel() {
        conversation.onClosed();
      }
    };
  }

  private static final class CallOutlet implements Conversation.Outlet {
    private final ServerCall<ByteString, ReplicaResponse> call;
    private final Account account;
    private final Grants grants = Access.current();
    private boolean closed;

    CallOutlet(ServerCall<ByteString, ReplicaResponse> call, Account account) {
      this.call = call;
      this.account = account;
    }

    @Override
    public boolean isReady() {
      return call.isReady();
    }

    @Override
    public void send(ReplicaResponse response) {
      call.sendMessage(response);
    }

    @Override
    public void requestNext() {
      call.request(1);
    }

    @Override
    public void hangUp(String why) {
      close(Status.UNAVAILABLE.withDescription(why));
    }

    @Override
    public void holding(long bytes) {
      account.hold(bytes);
    }

    @Override
    public Grants grants() {
      return grants;
    }

    void close(Status status) {
      if (!closed) {
        closed = true;
        call.close(status, new Metadata());
      }
    }
  }
}
