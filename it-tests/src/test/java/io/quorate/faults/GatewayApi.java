package io.quorate.faults;

import static com.google.protobuf.ByteString.copyFrom;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.grpc.CallOptions;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.stub.ClientCalls;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.UnavailableException;
import io.quorate.client.Versioned;
import io.quorate.client.internal.wire.Address;
import io.quorate.proto.v1.CompareAndSetRequest;
import io.quorate.proto.v1.CounterAddRequest;
import io.quorate.proto.v1.DeleteRequest;
import io.quorate.proto.v1.GetRequest;
import io.quorate.proto.v1.KeyValueGrpc;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.proto.v1.PutRequest;
import io.quorate.proto.v1.ReadRequest;
import io.quorate.proto.v1.RegistersGrpc;
import io.quorate.proto.v1.TxnRequest;
import io.quorate.proto.v1.TxnResponse;
import io.quorate.proto.v1.WriteRequest;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Plain gRPC to one node, as a client in another language would speak it. */
record GatewayApi(ManagedChannel channel, Duration timeout) implements ClusterApi {
  private static final Metadata.Key<String> OUTCOME =
      Metadata.Key.of("quorate-outcome", Metadata.ASCII_STRING_MARSHALLER);

  /** What an outage can cause. Any other status from a gateway is a bug. */
  private static final Set<Status.Code> OUTAGES =
      Set.of(Status.Code.UNAVAILABLE, Status.Code.DEADLINE_EXCEEDED);

  GatewayApi(Address node, Duration timeout) {
    this(channelTo(node).build(), timeout);
  }

  static NettyChannelBuilder channelTo(Address node) {
    return NettyChannelBuilder.forAddress(new InetSocketAddress(node.host(), node.port()))
        .usePlaintext()
        .disableRetry()
        .directExecutor();
  }

  @Override
  public Optional<Versioned> get(String key) {
    var found = call(KeyValueGrpc.getGetMethod(), GetRequest.newBuilder().setKey(key).build());
    return found.getFound()
        ? Optional.of(new Versioned(found.getValue().toByteArray(), found.getVersion()))
        : Optional.empty();
  }

  @Override
  public void put(String key, byte[] value) {
    var request = PutRequest.newBuilder().setKey(key).setValue(copyFrom(value));
    call(KeyValueGrpc.getPutMethod(), request.build());
  }

  @Override
  public boolean compareAndSet(String key, long version, byte[] value) {
    var request = CompareAndSetRequest.newBuilder().setKey(key).setExpectedVersion(version);
    return call(KeyValueGrpc.getCompareAndSetMethod(), request.setValue(copyFrom(value)).build())
        .getSucceeded();
  }

  @Override
  public boolean delete(String key) {
    var request = DeleteRequest.newBuilder().setKey(key);
    return call(KeyValueGrpc.getDeleteMethod(), request.build()).getDeleted();
  }

  @Override
  public long add(String counter, long delta) {
    var request = CounterAddRequest.newBuilder().setName(counter).setDelta(delta);
    return call(ObjectsGrpc.getCounterAddMethod(), request.build()).getValue();
  }

  @Override
  public byte[] read(String register) {
    var request = ReadRequest.newBuilder().setName(register);
    return call(RegistersGrpc.getReadMethod(), request.build()).getValue().toByteArray();
  }

  @Override
  public void write(String register, byte[] value) {
    var request = WriteRequest.newBuilder().setName(register).setValue(copyFrom(value));
    call(RegistersGrpc.getWriteMethod(), request.build());
  }

  /** One {@code Txn} reads. Another writes if the versions are the same, or else reads again. */
  @Override
  public Map<String, String> transact(
      List<String> keys, UnaryOperator<Map<String, String>> writesFor) {
    TxnRequest.Builder reading = TxnRequest.newBuilder();
    keys.forEach(key -> reading.addSuccessBuilder().getGetBuilder().setKey(key));
    TxnResponse response = call(KeyValueGrpc.getTxnMethod(), reading.build());
    while (true) {
      TxnRequest.Builder writing = TxnRequest.newBuilder().addAllFailure(reading.getSuccessList());
      Map<String, String> read = new HashMap<>();
      for (int i = 0; i < keys.size(); i++) {
        var found = response.getResults(i).getGet();
        read.put(keys.get(i), found.getValue().toStringUtf8());
        writing.addCompareBuilder().setName(keys.get(i)).setVersion(found.getVersion());
      }
      Map<String, String> writes = writesFor.apply(read);
      if (writes.isEmpty()) {
        return read;
      }
      writes.forEach(
          (key, value) ->
              writing
                  .addSuccessBuilder()
                  .getPutBuilder()
                  .setKey(key)
                  .setValue(copyFrom(value, UTF_8)));
      response = call(KeyValueGrpc.getTxnMethod(), writing.build());
      if (response.getSucceeded()) {
        return read;
      }
    }
  }

  @Override
  public void close() {
    channel.shutdownNow();
  }

  private <Q, A> A call(MethodDescriptor<Q, A> method, Q request) {
    // Waiting for a connection keeps a dead node from filling the history with unknown outcomes.
    CallOptions options =
        CallOptions.DEFAULT.withWaitForReady().withDeadlineAfter(timeout.toNanos(), NANOSECONDS);
    try {
      return ClientCalls.blockingUnaryCall(channel, method, options, request);
    } catch (StatusRuntimeException e) {
      channel.resetConnectBackoff();
      String outcome = e.getTrailers() == null ? null : e.getTrailers().get(OUTCOME);
      if (outcome != null && !OUTAGES.contains(e.getStatus().getCode())) {
        throw e;
      }
      throw "not-applied".equals(outcome)
          ? new UnavailableException(e.getMessage())
          : new OutcomeUnknownException(e.getMessage());
    }
  }
}
