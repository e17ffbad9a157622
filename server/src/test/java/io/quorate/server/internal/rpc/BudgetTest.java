package io.quorate.server.internal.rpc;

import static java.util.concurrent.TimeUnit.HOURS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.channel.embedded.EmbeddedChannel;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.runtime.NettyLoop;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Who is cut off, who waits and who goes first, when a node is short of memory. */
class BudgetTest {
  private static final int MIB = 1 << 20;
  private static final long LONG = HOURS.toNanos(1);

  private final NettyLoop loop = new NettyLoop("budget-test");
  private final Connections connections = new Connections(32 * MIB);
  private final Admission oneAtATime = new Admission(loop, 1);
  private final CompletableFuture<String> first = new CompletableFuture<>();
  private final List<String> started = new ArrayList<>();
  private int ports;

  @AfterEach
  void close() {
    loop.close();
  }

  @Test
  void heaviestConnectionsAreCutUntilThereIsRoom() {
    List<Account> calls = List.of(callOn(connect()), callOn(connect()), callOn(connect()));
    calls.get(0).hold(20 * MIB);
    calls.get(1).hold(10 * MIB);
    assertThat(calls).allMatch(Account::isOpen);
    calls.get(2).hold(3 * MIB);
    assertThat(calls).extracting(Account::isOpen).containsExactly(false, true, true);

    // What the first one held is free again, and counts no second time when gRPC ends its call.
    calls.get(0).close();
    calls.get(2).hold(21 * MIB);
    assertThat(calls.get(2).isOpen()).isTrue();
    calls.get(2).hold(23 * MIB);
    assertThat(calls).extracting(Account::isOpen).containsExactly(false, true, false);
  }

  @Test
  void halfReceivedMessagesAndUnreadResponsesCountUntilTheCallEnds() {
    Connection connection = connect();
    Account call = callOn(connection);
    call.requested(2);
    call.inboundWireSize(3 * MIB);
    assertThat(connection.held() / MIB).isEqualTo(3);
    call.inboundMessageRead(0, 3 * MIB, 3 * MIB);
    call.outboundWireSize(MIB);
    call.settle();
    assertThat(connection.held() / MIB).isEqualTo(1);
    call.close();
    assertThat(connection.held()).isZero();
  }

  @Test
  void newestCallsOfABurstAreRefusedAndItsConnectionStays() {
    Connection connection = connect();
    Account running = callOn(connection);
    Account bystander = callOn(connect());
    List<Integer> refused = new ArrayList<>();
    List<Account> burst = new ArrayList<>();
    for (int i = 0; i < 32; i++) {
      burst.add(arriving(connection, i, refused));
    }
    assertThat(refused).containsExactly(31, 30, 29, 28, 27, 26, 25, 24, 23);
    assertThat(List.of(running, bystander)).allMatch(Account::isOpen);

    burst.forEach(Account::close);
    running.hold(31 * MIB);
    assertThat(running.isOpen()).isTrue();
    running.hold(32 * MIB);
    assertThat(running.isOpen()).as("the budget is as before").isFalse();
  }

  @Test
  void burstOverManyConnectionsDoesNotCloseAHeavierOne() {
    Account stream = callOn(connect());
    stream.hold(4 * MIB);
    List<Integer> refused = new ArrayList<>();
    for (int i = 0; i < 30; i++) {
      arriving(connect(), i, refused);
    }
    assertThat(stream.isOpen()).isTrue();
    assertThat(refused).isNotEmpty();
  }

  @Test
  void connectionWhoseRefusalsAreNeverWrittenIsCutOff() {
    Connection deaf = connect();
    Account first = callOn(deaf);
    Account bystander = callOn(connect());
    for (int i = 0; first.isOpen(); i++) {
      assertThat(deaf.held()).isLessThanOrEqualTo(48 * MIB);
      arriving(deaf, i, new ArrayList<>());
    }
    bystander.hold(31 * MIB);
    assertThat(bystander.isOpen()).isTrue();
    bystander.hold(32 * MIB);
    assertThat(bystander.isOpen()).as("the budget is as before").isFalse();
  }

  @Test
  void waitingCallThatIsRefusedForMemoryNeverStarts() {
    Connection connection = connect();
    loop.run(() -> occupy(connection));
    var calls = IntStream.range(0, 32).mapToObj(i -> ask(connection, "c" + i, LONG)).toList();
    assertThatThrownBy(calls.get(31)::join).hasCauseInstanceOf(UnavailableException.class);

    loop.run(() -> first.complete("first"));
    ask(connection, "next", LONG).join();
    assertThat(started).hasSize(24).endsWith("c22", "next");
  }

  @Test
  void connectionsTakeTurnsAtTheGateway() {
    Connection greedy = connect();
    Connection modest = connect();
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
    Connection leaving = connect();
    loop.run(() -> occupy(connect()));
    var late = ask(connect(), "late", 1000);
    var cutOff = ask(leaving, "cut off", LONG);
    loop.run(leaving::cut);
    assertThatThrownBy(late::join).hasCauseInstanceOf(UnavailableException.class);
    assertThatThrownBy(cutOff::join).hasCauseInstanceOf(UnavailableException.class);

    loop.run(() -> first.complete("first"));
    ask(connect(), "next", LONG).join();
    assertThat(started).containsExactly("next");
  }

  private void occupy(Connection connection) {
    var unused =
        oneAtATime.run(callOn(connection), new Admission.Needs(0, 1, LONG), nanos -> first);
  }

  private CompletableFuture<Boolean> ask(Connection connection, String name, long timeoutNanos) {
    var needs = new Admission.Needs(MIB, 1, timeoutNanos);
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
  private static Account arriving(Connection connection, int number, List<Integer> refused) {
    Account call = callOn(connection);
    call.allowRefusal(() -> refused.add(number));
    call.inboundWireSize(MIB);
    return call;
  }

  private static Account callOn(Connection connection) {
    Account account = new Account();
    account.open(connection);
    return account;
  }

  private Connection connect() {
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
