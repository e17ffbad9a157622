package io.quorate.server.internal.http;

import static io.quorate.server.internal.http.HttpSocket.JSON;
import static io.quorate.server.internal.http.HttpSocket.JSON_STREAM;
import static io.quorate.server.internal.http.HttpSocket.envelope;
import static io.quorate.server.internal.http.HttpSocket.request;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.MethodDescriptor;
import io.quorate.client.internal.wire.Address;
import io.quorate.proto.v1.CounterAddRequest;
import io.quorate.proto.v1.CounterAddResponse;
import io.quorate.proto.v1.KeyValueGrpc;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.proto.v1.RegistersGrpc;
import io.quorate.server.EmbeddedCluster;
import io.quorate.server.internal.http.HttpSocket.Answer;
import io.quorate.server.internal.node.Ports;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ConnectProtocolTest extends NodeWithApi {
  private static final String PUT = "POST /quorate.v1.KeyValue/Put";
  private static final String WATCH = "POST /quorate.v1.KeyValue/Watch";

  /** An empty request is an error to most handlers, but only a handler can tell that. */
  @Test
  void everyPublicMethodReachesItsHandler() throws IOException {
    List<MethodDescriptor<?, ?>> methods =
        Stream.of(
                KeyValueGrpc.getServiceDescriptor(),
                ObjectsGrpc.getServiceDescriptor(),
                RegistersGrpc.getServiceDescriptor())
            .flatMap(service -> service.getMethods().stream())
            .toList();
    assertThat(methods).hasSizeGreaterThan(20);
    for (MethodDescriptor<?, ?> method : methods) {
      String line = "POST /" + method.getFullMethodName();
      try (HttpSocket socket = new HttpSocket(api)) {
        if (method.getType() == MethodDescriptor.MethodType.UNARY) {
          Answer answer = socket.send(request(line, "{}", JSON, LONG_TIMEOUT)).answer();
          assertThat(answer.status()).as(line).isIn(200, 400);
          assertThat(answer.body()).as(line).startsWith("{").doesNotContain("malformed");
        } else {
          socket.send(request(line, envelope("{}"), JSON_STREAM));
          assertThat(socket.answerHead().status()).as(line).isEqualTo(200);
          assertThat(socket.nextMessage()).as(line).doesNotContain("malformed");
        }
      }
    }
  }

  @Test
  void replicaServiceIsNotServed() throws IOException {
    ask("POST /quorate.v1.Replica/Describe", "{}", JSON).assertRefused(404, "unimplemented");
    ask("POST /quorate.v1.Replica/Exchanges", envelope("{}"), JSON_STREAM)
        .assertRefused(404, "unimplemented");
  }

  @Test
  void callTakesJsonOrBinary() throws IOException {
    String add = "POST /quorate.v1.Objects/CounterAdd";
    Answer json = ask(add, "{\"name\":\"sum\",\"delta\":40}", JSON + "; charset=utf-8");
    assertThat(json.header("content-type")).isEqualTo("application/json");
    assertThat(json.body()).contains("\"40\"");
    var two = CounterAddRequest.newBuilder().setName("sum").setDelta(2).build().toByteString();
    Answer binary = ask(add, two.toString(ISO_8859_1), "Content-Type: application/proto");
    assertThat(CounterAddResponse.parseFrom(binary.body().getBytes(ISO_8859_1)).toString())
        .contains("42");
    assertThat(ask("POST /quorate.v1.KeyValue/Get", "{\"key\":\"absent\"}", JSON).body())
        .contains("\"found\":false");
  }

  @Test
  void malformedMessageIsNamedAndNotApplied() throws IOException {
    Map<String, String> causes =
        Map.ofEntries(
            Map.entry("", "End of input"),
            Map.entry("{\"key\":\"bad\"", "End of input"),
            Map.entry("{key:'bad'}", "invalid JSON at line 1"),
            Map.entry("{\"key\":\"bad\"} {}", "invalid JSON at line 1"),
            Map.entry("[]", "message object"),
            Map.entry("{\"key\":\"bad\",\"ttl\":1}", "ttl"),
            Map.entry("{\"key\":\"bad\",\"value\":\"!\"}", "malformed PutRequest"),
            Map.entry("{\"key\":\"bad\u00ff\"}", "UTF-8"),
            Map.entry("{\"key\":\"bad\\ud800\"}", "surrogate"),
            Map.entry("{\"key\":\"bad\",\"ttlMs\":1e999999999}", "int64"),
            Map.entry("{\"key\":\"bad\",\"ttlMs\":\"" + "7".repeat(3 << 20) + "\"}", "malformed"),
            Map.entry("{\"key\":" + "[".repeat(1 << 20), "Nesting limit 32"),
            Map.entry("{\"key\":[" + "{},".repeat(1 << 20) + "{}]}", "more than 80000"));
    for (var cause : causes.entrySet()) {
      ask(PUT, cause.getKey(), JSON).assertRefused(400, cause.getValue());
    }
    ask(PUT, "\u00ff", "Content-Type: application/proto").assertRefused(400, "malformed");
    ask(PUT, " ".repeat((4 << 20) + 1), JSON).assertRefused(413, "resource_exhausted");
    assertThat(quorate.keyValue().list("bad")).isEmpty();
  }

  @Test
  void requestOutsideTheProtocolIsRefused() throws IOException {
    ask("GET /quorate.v1.KeyValue/Get", "").assertRefused(405, "POST");
    ask("POST /quorate.v1.KeyValue/get", "{}", JSON).assertRefused(404, "unimplemented");
    ask(PUT, "{}", JSON_STREAM).assertRefused(415, "application/json");
    ask(WATCH, "{}", JSON).assertRefused(415, "application/connect+json");
    ask(PUT, "{}", JSON, "Connect-Protocol-Version: 2").assertRefused(400, "must be 1");
    ask(PUT, "{}", JSON, "Connect-Timeout-Ms: 1s").assertRefused(400, "positive number");
  }

  @Test
  void streamSendsChangesAsTheyHappen() throws IOException {
    try (HttpSocket socket = new HttpSocket(api)) {
      socket.send(request(WATCH, envelope("{\"key\":\"watched\"}"), JSON_STREAM));
      assertThat(socket.answerHead().header("content-type")).isEqualTo("application/connect+json");
      assertThat(socket.nextMessage()).isEqualTo("0 {\"current\":{}}");
      quorate.keyValue().put("watched", "blue".getBytes(UTF_8));
      assertThat(socket.nextMessage()).startsWith("0 {\"put\":").contains("Ymx1ZQ==");
    }
  }

  @Test
  void streamEndsWithItsErrorAndLeavesTheConnectionUsable() throws IOException {
    try (HttpSocket socket = new HttpSocket(api)) {
      String good = envelope("{\"key\":\"k\"}");
      for (String body : List.of("", "{}", envelope("{}"), good + good, good.replace('\0', '\1'))) {
        assertThat(socket.send(request(WATCH, body, JSON_STREAM)).answerHead().status())
            .isEqualTo(200);
        assertThat(socket.nextMessage())
            .startsWith("2 {\"error\":{\"code\":\"invalid_argument\"")
            .endsWith("\"metadata\":{\"quorate-outcome\":[\"not-applied\"]}}");
        assertThat(socket.nextMessage()).isEmpty();
      }
      socket.send(request(WATCH, good, JSON_STREAM, "Connect-Timeout-Ms: 100")).answerHead();
      String last = socket.nextMessage();
      assertThat(last.startsWith("0") ? socket.nextMessage() : last).contains("deadline_exceeded");
    }
  }

  @Test
  void stoppingNodeFinishesWhatItCanAndEndsItsStreams() throws Exception {
    Address address = Ports.free();
    try (EmbeddedCluster own = EmbeddedCluster.builder().nodes(1).api(address.toString()).start();
        HttpSocket idle = new HttpSocket(address);
        HttpSocket polling = new HttpSocket(address);
        HttpSocket watching = new HttpSocket(address)) {
      String poll = "{\"name\":\"queue\",\"waitMs\":1000}";
      polling.send(request("POST /quorate.v1.Objects/QueuePoll", poll, JSON, LONG_TIMEOUT));
      // The loop has read the poll by the time that the watch has been to the replica.
      watching.send(request(WATCH, envelope("{\"key\":\"k\"}"), JSON_STREAM)).answerHead();
      assertThat(watching.nextMessage()).contains("current");

      own.stopNode(0);
      assertThat(polling.answer().body()).contains("\"found\":false");
      assertThat(watching.nextMessage()).startsWith("2 {\"error\":{\"code\":\"unavailable\"");
      assertThat(idle.rest()).isEmpty();

      own.startNode(0);
      assertThat(HttpSocket.once(address, request("GET /v1/kv/k", "", LONG_TIMEOUT)).status())
          .isEqualTo(404);
    }
  }
}
