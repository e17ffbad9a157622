package io.quorate.faults;

import io.quorate.faults.ProxyNetwork.Side;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.ToLongFunction;

/**
 * Three node processes behind proxies, with SDK and gateway clients that call them without a break.
 * A {@link ProcessFault} acts on this.
 */
final class ClusterUnderLoad implements AutoCloseable {
  private static final Duration TIMEOUT = Duration.ofMillis(1500);
  private static final Duration TRANSACTION_THINK_TIME = Duration.ofMillis(100);
  private static final int CALLS_OF_PROGRESS = 15;

  final NodeProcesses processes;
  final ProxyNetwork proxies;
  final Random random;
  final RecordingClient left;
  final RecordingClient right;
  final List<RecordingClient> gateways;
  private final List<LoadThread> loads = new ArrayList<>();

  /** How much longer than necessary a fault may last. */
  private final Duration linger;

  ClusterUnderLoad(
      NodeProcesses processes,
      ProxyNetwork proxies,
      RoundHistories histories,
      ChaosTransactions transactions,
      Random random,
      Duration linger) {
    this.processes = processes;
    this.proxies = proxies;
    this.random = random;
    this.linger = linger;
    left = new RecordingClient("left", sdk(Side.LEFT), histories);
    right = new RecordingClient("right", sdk(Side.RIGHT), histories);
    gateways =
        processes
            .all()
            .mapToObj(
                n ->
                    new RecordingClient(
                        processes.nodes.id(n),
                        new GatewayApi(processes.nodes.listenAddress(n), TIMEOUT),
                        histories))
            .toList();
    // Two more threads share the SDK clients of the first two, so that calls get batched.
    List<RecordingClient> clients = allClients();
    clients.add(new RecordingClient("left too", left.api(), histories));
    clients.add(new RecordingClient("right too", right.api(), histories));
    for (RecordingClient client : clients) {
      Random own = new Random(random.nextLong());
      loads.add(new LoadThread(client.name(), () -> client.callOnce(own)));
    }
    // Transactions have threads of their own, so that waiting for a rival holds up no other call.
    for (RecordingClient shared : allClients()) {
      RecordingClient client = new RecordingClient(shared.name() + " txn", shared.api(), histories);
      Random own = new Random(random.nextLong());
      loads.add(
          new LoadThread(
              client.name(),
              () -> {
                transactions.callOnce(client, own);
                Await.pause(TRANSACTION_THINK_TIME);
              }));
    }
  }

  List<RecordingClient> allClients() {
    List<RecordingClient> all = new ArrayList<>(List.of(left, right));
    all.addAll(gateways);
    return all;
  }

  List<RecordingClient> allClientsBut(RecordingClient excused) {
    return allClients().stream().filter(client -> !client.equals(excused)).toList();
  }

  List<Integer> shuffledNodes() {
    List<Integer> nodes = new ArrayList<>(processes.all().boxed().toList());
    Collections.shuffle(nodes, random);
    return nodes;
  }

  /** Waits until each of these clients has completed some more calls. */
  void expectProgress(List<RecordingClient> clients) {
    expect(clients, RecordingClient::successes, CALLS_OF_PROGRESS, "goes on");
  }

  /** Waits until each of these clients has got an error, which shows that the fault affects it. */
  void expectErrors(List<RecordingClient> clients) {
    expect(clients, RecordingClient::errors, 1, "gets an error");
  }

  @Override
  public void close() {
    try {
      loads.forEach(LoadThread::stop);
      loads.forEach(LoadThread::close);
    } finally {
      allClients().forEach(client -> client.api().close());
    }
  }

  private void expect(
      List<RecordingClient> clients, ToLongFunction<RecordingClient> count, int more, String what) {
    long[] before = clients.stream().mapToLong(count).toArray();
    for (int i = 0; i < clients.size(); i++) {
      RecordingClient client = clients.get(i);
      long goal = before[i] + more;
      Await.until(
          "client " + client.name() + " " + what,
          () -> {
            loads.forEach(LoadThread::rethrow);
            return count.applyAsLong(client) >= goal;
          });
    }
    // The fault mostly lingers briefly, and now and then for longer than a client waits for a
    // silent node.
    Await.pause(Duration.ofNanos((long) (linger.toNanos() * Math.pow(random.nextDouble(), 6))));
  }

  private ClusterApi sdk(Side side) {
    return new SdkApi(proxies.connectFrom(side).withTimeout(TIMEOUT));
  }
}
