package io.quorate.faults;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.grpc.ClientCall;
import io.quorate.client.internal.wire.HelpCodec;
import io.quorate.construction.internal.help.CallId;
import io.quorate.construction.internal.help.HelpRequest;
import io.quorate.construction.internal.object.ExpiryAndFencing.GuardedWrite;
import io.quorate.construction.internal.object.Lifetime;
import io.quorate.construction.internal.type.CommandCodec;
import io.quorate.construction.internal.type.value.ValueCommands;
import io.quorate.construction.internal.type.value.ValueType;
import io.quorate.proto.internal.ReplicaGrpc;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.HelpResult;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;

/** A stream of calls to a helper that keeps to no window, and reads only once it is told to. */
final class HelpFlood {
  private final ReplicaRequest header;
  private final ClientCall<ReplicaRequest, ReplicaResponse> call;
  private final List<HelpResult.Kind> answers = new CopyOnWriteArrayList<>();
  private int sent;

  /** The header names the cluster and its epoch. */
  HelpFlood(FloodClients clients, ReplicaRequest header) {
    this.header = header;
    this.call =
        clients.call(
            clients.connect(),
            ReplicaGrpc.getExchangesMethod(),
            response -> response.getHelpResultsList().forEach(r -> answers.add(r.getKind())));
  }

  static HelpRequest read(String name) {
    return new HelpRequest.Read(name, now());
  }

  static HelpRequest turn(String name) {
    return new HelpRequest.Turn(name, now(), new CallId(1, now()), Await.TIMEOUT.toNanos());
  }

  static HelpRequest put(String name, byte[] value) {
    var put =
        new GuardedWrite(
            0,
            new ValueCommands.Put(
                ValueType.NAME, ValueCommands.ANY_VERSION, value, Lifetime.UNLIMITED));
    long now = now();
    long lastRound = now + TimeUnit.HOURS.toMicros(1);
    List<byte[]> commands = List.of(CommandCodec.encode(put));
    return new HelpRequest.Apply(name, now, new CallId(2, now), lastRound, now, 0, commands, false);
  }

  /** Sends the requests in one message, as soon as the stream takes it. */
  void send(List<HelpRequest> requests) {
    var help = ReplicaProto.Help.newBuilder();
    requests.forEach(request -> help.addCalls(HelpCodec.encode(++sent, request)));
    Await.until("the stream takes a message", call::isReady);
    call.sendMessage(header.toBuilder().setHelp(help).build());
  }

  void startReading() {
    call.request(Integer.MAX_VALUE);
  }

  int count(HelpResult.Kind kind) {
    return Collections.frequency(answers, kind);
  }

  void awaitAnswersToAllBut(int open) {
    Await.until("the calls are answered", () -> answers.size() >= sent - open);
  }

  private static long now() {
    return MILLISECONDS.toMicros(System.currentTimeMillis());
  }
}
