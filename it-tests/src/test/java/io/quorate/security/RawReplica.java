package io.quorate.security;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Channel;
import io.grpc.Status;
import io.quorate.client.internal.wire.HelpCodec;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Reply;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.help.HelpAnswer;
import io.quorate.construction.internal.help.HelpRequest;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;

/** A stream to one replica, from a client that follows no protocol. */
final class RawReplica implements AutoCloseable {
  private final RawCall call;
  private final Configuration configuration;
  private long lastHelpId;

  RawReplica(Channel channel, String token) throws Exception {
    call = new RawCall(channel, "quorate.v1.Replica/Exchanges", token);
    configuration = call.next(ReplicaResponse.parser()).getNode().getConfiguration();
  }

  ReplicaResponse ask(ReplicaRequest.Builder request) throws Exception {
    call.send(
        request.setCluster(configuration.getCluster()).setEpoch(configuration.getEpoch()).build());
    ReplicaResponse response;
    do {
      response = call.next(ReplicaResponse.parser());
    } while (response.hasNode());
    return response;
  }

  HelpAnswer help(HelpRequest request) throws Exception {
    var help = ReplicaProto.Help.newBuilder().addCalls(HelpCodec.encode(++lastHelpId, request));
    return HelpCodec.decode(ask(ReplicaRequest.newBuilder().setHelp(help)).getHelpResults(0));
  }

  /** Says that the caller needs none of its receipts, and returns once the node has heard it. */
  void settleAllOf(long caller) throws Exception {
    var help = ReplicaProto.Help.newBuilder().setCaller(caller).setSettledBelow(Long.MAX_VALUE);
    assertThat(ask(ReplicaRequest.newBuilder().setHelp(help.setProbe(true))).getProbed()).isTrue();
  }

  long epoch() {
    return configuration.getEpoch();
  }

  void showEpoch(long epoch) {
    call.send(
        ReplicaRequest.newBuilder()
            .setConfiguration(configuration.toBuilder().setEpoch(epoch))
            .build());
  }

  /** The epoch in which the node next describes itself. */
  long nextEpoch() throws Exception {
    return call.next(ReplicaResponse.parser()).getNode().getConfiguration().getEpoch();
  }

  Reply perform(String name, Step step) throws Exception {
    return WireCodec.decode(ask(exchange(name, step)).getReplies(0));
  }

  Cell read(CellKind kind, String name) throws Exception {
    return perform(name, new Step.Read(kind)).cells().get(0);
  }

  static ReplicaRequest.Builder exchange(String name, Step... steps) {
    return ReplicaRequest.newBuilder().addExchanges(WireCodec.encode(1, Exchange.of(name, steps)));
  }

  Status end() {
    return call.end();
  }

  @Override
  public void close() {
    call.close();
  }
}
