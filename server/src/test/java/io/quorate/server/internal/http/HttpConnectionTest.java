package io.quorate.server.internal.http;

import static io.quorate.server.internal.http.HttpSocket.head;
import static io.quorate.server.internal.http.HttpSocket.request;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.grpc.ServerServiceDefinition;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.internal.grpc.NettyLoop;
import io.quorate.client.internal.wire.Address;
import io.quorate.proto.v1.GetRequest;
import io.quorate.proto.v1.GetResponse;
import io.quorate.proto.v1.KeyValueGrpc;
import io.quorate.proto.v1.PutRequest;
import io.quorate.proto.v1.PutResponse;
import io.quorate.server.internal.grpc.CallMemoryTracker;
import io.quorate.server.internal.grpc.GrpcBindings;
import io.quorate.server.internal.grpc.GrpcServer;
import io.quorate.server.internal.grpc.UnaryCall;
import io.quorate.server.internal.http.HttpSocket.Answer;
import io.quorate.server.internal.node.Ports;
import io.quorate.server.internal.security.ServerSecurity;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Slow, malformed and greedy clients, against handlers whose calls the test ends itself. */
class HttpConnectionTest {
  private static final Duration SHORT = Duration.ofMillis(100);
  private static final Duration LONG = Duration.ofMinutes(10);

  /** More than the buffers of both sockets hold. */
  private static final ByteString HUGE = ByteString.copyFrom(new byte[12 << 20]);

  private record RunningPut(
      CompletableFuture<PutResponse> answer, CompletableFuture<Void> closed) {}

  private final NettyLoop loop = new NettyLoop("http-test");
  private final MeterRegistry meters = new SimpleMeterRegistry();
  private final Address address = Ports.free();
  private final AtomicInteger gets = new AtomicInteger();
  private final BlockingQueue<RunningPut> puts = new LinkedBlockingQueue<>();

  @AfterEach
  void close() {
    loop.close();
  }

  @Test
  void malformedRequestIsRefusedAndNothingAfterItIsServed() throws IOException {
    start(LONG);
    String put = "PUT /v1/kv/k";
    String chunked = "Transfer-Encoding: chunked";
    Map<String, Integer> statuses =
        Map.ofEntries(
            Map.entry("nonsense\r\n\r\n", 400),
            Map.entry("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n", 505),
            Map.entry(head(put, "Content-Length: -1"), 400),
            Map.entry(head(put, "Content-Length: 99999999999999999999"), 400),
            Map.entry(head(put, "Content-Length: 0", "Content-Length: 1"), 400),
            Map.entry(head(put, "Content-Length: 5", chunked) + "0\r\n\r\n", 400),
            Map.entry(head(put, "Transfer-Encoding: gzip, chunked") + "0\r\n\r\n", 501),
            Map.entry(head(put, chunked) + "xyz\r\n", 400),
            Map.entry(head(put, chunked) + "100001\r\n" + "x".repeat(0x100001), 413),
            Map.entry(head(put, chunked) + "0\r\n" + "a:b\r\n".repeat(101) + "\r\n", 431),
            Map.entry(head(put, "a:b\r\n".repeat(100) + "a:b"), 431),
            Map.entry(head(put, "a: " + "b".repeat(9000)), 431),
            Map.entry(head(put + "k".repeat(5000)), 414),
            Map.entry(request(put, "x", "Host: a", "Host: b"), 400),
            Map.entry("PUT /v1/kv/k HTTP/1.1\r\nContent-Length: 1\r\n\r\nx", 400));
    for (var expected : statuses.entrySet()) {
      try (HttpSocket socket = new HttpSocket(address)) {
        Answer answer = socket.send(expected.getKey() + head("GET /v1/kv/k")).answer();
        answer.assertRefused(expected.getValue(), "message");
        assertThat(socket.rest()).doesNotContain("200");
      }
    }
    assertThat(puts).isEmpty();
    assertThat(gets).hasValue(0);
  }

  @Test
  void refusalReachesAClientThatFirstSendsItsWholeBody() throws IOException {
    start(LONG);
    HttpSocket.once(address, request("PUT /v1/kv/k", "x".repeat(HUGE.size())))
        .assertRefused(413, "resource_exhausted");
  }

  @Test
  void requestThatStallsIsRefused() throws IOException {
    start(SHORT);
    for (String part : List.of("PUT /v1/k", head("PUT /v1/kv/k", "Content-Length: 2") + "x")) {
      try (HttpSocket socket = new HttpSocket(address)) {
        // If this thread was slower than the timeout, the node saw no request to refuse.
        assertThat(socket.send(part).rest()).matches("(?s)|HTTP/1.1 408 .*not-applied.*");
      }
    }
    try (HttpSocket silent = new HttpSocket(address)) {
      assertThat(silent.rest()).isEmpty();
    }
    assertThat(puts).isEmpty();
  }

  @Test
  void tricklingDoesNotKeepAConnection() throws IOException {
    start(SHORT);
    try (HttpSocket socket = new HttpSocket(address)) {
      socket.send(head("PUT /v1/kv/k", "Content-Length: 100000"));
      assertThatThrownBy(
              () -> {
                for (int i = 0; i < 6000; i++) {
                  socket.send("x");
                  LockSupport.parkNanos(MILLISECONDS.toNanos(10));
                }
              })
          .isInstanceOf(IOException.class);
    }
  }

  @Test
  void clientThatNeverReadsGetsOneCallAndIsCutOff() throws IOException {
    start(Duration.ofSeconds(1));
    try (HttpSocket socket = new HttpSocket(address)) {
      socket.send(head("GET /v1/kv/huge").repeat(100));
      awaitCount("KeyValue/Get", "OK", 1);
      assertThat(socket.rest().length()).isLessThan(HUGE.size());
      assertThat(gets).hasValue(1);
    }
  }

  @Test
  void floodOfRequestsSentAheadIsDropped() throws Exception {
    start(LONG);
    try (HttpSocket socket = new HttpSocket(address)) {
      socket.send(request("PUT /v1/kv/k", "v"));
      RunningPut put = nextPut();
      String more = head("GET /v1/kv/k");
      socket.send(more.repeat(HUGE.size() / more.length()));
      loop.run(() -> put.answer().complete(PutResponse.getDefaultInstance()));
      assertThat(socket.answer().header("connection")).isEqualTo("close");
      assertThat(socket.rest()).isEmpty();
      assertThat(gets).hasValue(0);
    }
  }

  @Test
  void handlerLearnsThatItsCallerHasGone() throws Exception {
    start(LONG);
    RunningPut put;
    try (HttpSocket socket = new HttpSocket(address)) {
      socket.send(request("PUT /v1/kv/k", "v"));
      put = nextPut();
      assertThat(put.closed()).isNotDone();
    }
    put.closed().get(60, SECONDS);
    awaitCount("KeyValue/Put", "CANCELLED", 1);
  }

  @Test
  void bodyThatIsCutShortIsNotApplied() throws IOException {
    start(LONG);
    try (HttpSocket socket = new HttpSocket(address)) {
      socket.send(head("PUT /v1/kv/k", "Content-Length: 2") + "x");
    }
    awaitCount("KeyValue/Put", "CANCELLED", 1);
    assertThat(puts).isEmpty();
  }

  @Test
  void failureAfterTheHandlerHasStartedIsNeverCalledNotApplied() throws Exception {
    HttpApiServer server = start(LONG);
    try (HttpSocket socket = new HttpSocket(address)) {
      socket.send(request("PUT /v1/kv/k", "v"));
      RunningPut put = nextPut();
      loop.run(
          () -> put.answer().completeExceptionally(new OutcomeUnknownException("no majority")));
      Answer unknown = socket.answer();
      assertThat(unknown.status()).isEqualTo(504);
      assertThat(unknown.header("quorate-outcome")).isEqualTo("unknown");

      socket.send(request("PUT /v1/kv/k", "v"));
      nextPut();
      server.close();
      Answer stopped = socket.answer();
      assertThat(stopped.status()).isEqualTo(503);
      assertThat(stopped.headers()).doesNotContainKey("quorate-outcome");
    }
  }

  @Test
  void knownNamesAreServedAndRefusalsAreCounted() throws IOException {
    start(LONG);
    for (String host : List.of("Host: n1:8401", "Host: N1.", "Host: 192.0.2.7")) {
      assertThat(HttpSocket.once(address, head("GET /v1/kv/k", host)).status()).isEqualTo(200);
    }
    HttpSocket.once(address, head("GET /v1/kv/k", "Host: n2")).assertRefused(403, "--api-hosts");
    awaitCount("KeyValue/Get", "OK", 3);
    awaitCount("other", "PERMISSION_DENIED", 1);
  }

  private HttpApiServer start(Duration stallTimeout) throws IOException {
    List<ServerServiceDefinition> services =
        List.of(
            GrpcBindings.service(
                KeyValueGrpc.getServiceDescriptor(),
                List.of(
                    UnaryCall.bind(KeyValueGrpc.getGetMethod(), this::get),
                    UnaryCall.bind(KeyValueGrpc.getPutMethod(), this::put))));
    var grpc =
        new GrpcServer(loop, Ports.check(Ports.free()), services, ServerSecurity.NONE, meters);
    BrowserGuard browsers = BrowserGuard.forHosts(List.of("n1"));
    var server =
        new HttpApiServer(
            loop, grpc.bridge(), services, ServerSecurity.NONE, browsers, stallTimeout);
    server.start(Ports.check(address));
    return server;
  }

  private CompletableFuture<GetResponse> get(GetRequest request) {
    gets.incrementAndGet();
    ByteString value = request.getKey().equals("huge") ? HUGE : ByteString.EMPTY;
    return CompletableFuture.completedFuture(
        GetResponse.newBuilder().setFound(true).setValue(value).build());
  }

  private CompletableFuture<PutResponse> put(PutRequest request) {
    RunningPut put = new RunningPut(new CompletableFuture<>(), new CompletableFuture<>());
    CallMemoryTracker.current().onClose(() -> put.closed().complete(null));
    puts.add(put);
    return put.answer();
  }

  private RunningPut nextPut() throws InterruptedException {
    return requireNonNull(puts.poll(60, SECONDS));
  }

  private void awaitCount(String method, String status, int expected) {
    var search = meters.find("quorate.requests").tags("method", method, "status", status);
    long start = System.nanoTime();
    while (search.counters().stream().noneMatch(counter -> counter.count() == expected)) {
      assertThat(System.nanoTime() - start).as(status).isLessThan(SECONDS.toNanos(60));
      LockSupport.parkNanos(MILLISECONDS.toNanos(5));
    }
  }
}
