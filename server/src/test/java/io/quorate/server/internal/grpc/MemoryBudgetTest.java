package io.quorate.server.internal.grpc;

import static java.util.concurrent.TimeUnit.HOURS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.channel.embedded.EmbeddedChannel;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.grpc.NettyLoop;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Who is cut off, who waits and who goes first, when a node is short of memory. */
class MemoryBudgetTest {
  private static final int MIB = 1 << 20;
  private static final long LONG = HOURS.toNanos(1);

  private final NettyLoop loop = new NettyLoop("budget-test");
  private final ConnectionMemoryBudget connections = new ConnectionMemoryBudget(32 * MIB);
  private final AdmissionController oneAtATime = new AdmissionController(loop, 1);
  private final CompletableFuture<String> first = new CompletableFuture<>();
  private final List<String> started = new ArrayList<>();
  private int ports;

  @AfterEach
  void close() {
    loop.close();
  }

  @Test
  void heaviestConnectionsAreCutUntilThereIsRoom() {
    List<CallMemoryTracker> calls =
        List.of(callOn(connect()), callOn(connect()), callOn(connect()));
    calls.get(0).setHandlerBytes(20 * MIB);
    calls.get(1).setHandlerBytes(10 * MIB);
    assertThat(calls).allMatch(CallMemoryTracker::isOpen);
    calls.get(2).setHandlerBytes(3 * MIB);
    assertThat(calls).extracting(CallMemoryTracker::isOpen).containsExactly(false, true, true);

    // What the first one held is free again, and counts no second time when gRPC ends its call.
    calls.get(0).close();
    calls.get(2).setHandlerBytes(21 * MIB);
    assertThat(calls.get(2).isOpen()).isTrue();
    calls.get(2).setHandlerBytes(23 * MIB);
    assertThat(calls).extracting(CallMemoryTracker::isOpen).containsExactly(false, true, false);
  }

  @Test
  void halfReceivedMessagesAndUnreadResponsesCountUntilTheCallEnds() {
    TrackedConnection connection = connect();
    CallMemoryTracker call = callOn(connection);
    call.requested(2);
    call.inboundWireSize(3 * MIB);
    assertThat(connection.held() / MIB).isEqualTo(3);
    call.inboundMessageRead(0, 3 * MIB, 3 * MIB);
    call.outboundWireSize(MIB);
    call.updateCharge();
    assertThat(connection.held() / MIB).isEqualTo(1);
    call.close();
    assertThat(connection.held()).isZero();
  }

  @Test
  void newestCallsOfABurstAreRefusedAndItsConnectionStays() {
    TrackedConnection connection = connect();
    CallMemoryTracker running = callOn(connection);
    CallMemoryTracker bystander = callOn(connect());
    List<Integer> refused = new ArrayList<>();
    List<CallMemoryTracker> burst = new ArrayList<>();
    for (int i = 0; i < 32; i++) {
      burst.add(arriving(connection, i, refused));
    }
    assertThat(refused).containsExactly(31, 30, 29, 28, 27, 26, 25, 24, 23);
    assertThat(List.of(running, bystander)).allMatch(CallMemoryTracker::isOpen);

    burst.forEach(CallMemoryTracker::close);
    running.setHandlerBytes(31 * MIB);
    assertThat(running.isOpen()).isTrue();
    running.setHandlerBytes(32 * MIB);
    assertThat(running.isOpen()).as("the budget is as before").isFalse();
  }

  @Test
  void burstOverManyConnectionsDoesNotCloseAHeavierOne() {
    CallMemoryTracker stream = callOn(connect());
    stream.setHandlerBytes(4 * MIB);
    List<Integer> refused = new ArrayList<>();
    for (int i = 0; i < 30; i++) {
      arriving(connect(), i, refused);
    }
    assertThat(stream.isOpen()).isTrue();
    assertThat(refused).isNotEmpty();
  }

  @Test
  void connectionWhoseRefusalsAreNeverWrittenIsCutOff() {
    TrackedConnection deaf = connect();
    CallMemoryTracker first = callOn(deaf);
    CallMemoryTracker bystander = callOn(connect());
    for (int i = 0; first.isOpen(); i++) {
      assertThat(deaf.held()).isLessThanOrEqualTo(48 * MIB);
      arriving(deaf, i, new ArrayList<>());
    }
    bystander.setHandlerBytes(31 * MIB);
    assertThat(bystander.isOpen()).isTrue();
    bystander.setHandlerBytes(32 * MIB);
    assertThat(bystander.isOpen()).as("the budget is as before").isFalse();
  }

  @Test
  void waitingCallThatIsRefusedForMemoryNeverStarts() {
    TrackedConnection connection = connect();
    loop.run(() -> occupy(connection));
    var calls = IntStream.range(0, 32).mapToObj(i -> ask(connection, "c" + i, LONG)).toList();
    assertThatThrownBy(calls.get(31)::join).hasCauseInstanceOf(UnavailableException.class);

    loop.run(() -> first.complete("first"));
    ask(connection, "next", LONG).join();
    assertThat(started).hasSize(24).endsWith("c22", "next");
  }

  @Test
  void connectionsTakeTurnsAtTheGateway() {
    TrackedConnection greedy = connect();
    TrackedConnection modest = connect();
    loop.run(() -> occupy(greedy));
    var last =
        List.of("g1", "g2", "g3").stream().map(name -> ask(greedy, name, LONG)).toList().get(2);
    var unused = ask(modest, "m1", LONG);
    assertThat(greedy.held() / MIB).as("the requests that wait").isEqualTo(3);

    loop.run(() -> first.complete("first"));
    last.join();
    assertThat(started).containsExactly("g1", "m1", "g2", "g3");
    assertThat(greedy.held() / MIB).isZero();
  }

  @Test
  void callThatWaitsTooLongOrIsCutOffNeverStarts() {
    TrackedConnection leaving = connect();
    loop.run(() -> occupy(connect()));
    var late = ask(connect(), "late", 1000);
    var cutOff = ask(leaving, "cut off", LONG);
    loop.run(leaving::disconnect);
    assertThatThrownBy(late::join).hasCauseInstanceOf(UnavailableException.class);
    assertThatThrownBy(cutOff::join).hasCauseInstanceOf(UnavailableException.class);

    loop.run(() -> first.complete("first"));
    ask(connect(), "next", LONG).join();
    assertThat(started).containsExactly("next");
  }

  private void occupy(TrackedConnection connection) {
    var unused =
        oneAtATime.run(
            callOn(connection), new AdmissionController.Cost(0, 1, LONG), nanos -> first);
  }

  private CompletableFuture<Boolean> ask(
      TrackedConnection connection, String name, long timeoutNanos) {
    var needs = new AdmissionController.Cost(MIB, 1, timeoutNanos);
    List<CompletableFuture<Boolean>> result = new ArrayList<>();
    loop.run(
        () ->
            result.add(
                oneAtATime.run(
                    callOn(connection),
                    needs,
                    nanos -> CompletableFuture.completedFuture(started.add(name)))));
    return result.get(0);
  }

  /** A call of which a mebibyte has arrived. It notes its number if it is refused. */
  private static CallMemoryTracker arriving(
      TrackedConnection connection, int number, List<Integer> refused) {
    CallMemoryTracker call = callOn(connection);
    call.allowRefusal(() -> refused.add(number));
    call.inboundWireSize(MIB);
    return call;
  }

  private static CallMemoryTracker callOn(TrackedConnection connection) {
    CallMemoryTracker memory = new CallMemoryTracker();
    memory.open(connection);
    return memory;
  }

  private TrackedConnection connect() {
    SocketAddress remote = InetSocketAddress.createUnresolved("client", ++ports);
    return connections.add(
        new EmbeddedChannel() {
          @Override
          protected SocketAddress remoteAddress0() {
            return remote;
          }
        });
  }
}
