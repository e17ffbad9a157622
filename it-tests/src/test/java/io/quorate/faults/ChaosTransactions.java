package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.checker.Call;
import io.quorate.checker.Histories;
import io.quorate.checker.Op;
import io.quorate.checker.Outcome;
import io.quorate.checker.Recorder;
import io.quorate.checker.internal.listappend.Anomaly;
import io.quorate.checker.internal.listappend.ListAppend;
import io.quorate.checker.internal.listappend.MicroOp;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.UnavailableException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The transactions of one round: a bank whose total never changes, and appends to lists. */
final class ChaosTransactions {
  private static final int ACCOUNTS = 5;
  private static final int LISTS_IN_USE = 4;

  /** A read returns a whole list, so the lists in use move on before they get long. */
  private static final int STEPS_PER_LIST = 50;

  private final String round;
  private final List<String> accounts;
  private final Recorder<Op, Object> recorder = new Recorder<>(System::nanoTime);
  private final AtomicInteger steps = new AtomicInteger();
  private final Queue<Long> totals = new ConcurrentLinkedQueue<>();
  private final Set<Class<?>> apisThatTransferred = ConcurrentHashMap.newKeySet();

  ChaosTransactions(String round) {
    this.round = round;
    this.accounts = IntStream.range(0, ACCOUNTS).mapToObj(i -> round + "-bank/" + i).toList();
  }

  void callOnce(RecordingClient client, RandomGenerator random) {
    try {
      switch (random.nextInt(4)) {
        case 0 -> transfer(client.api(), random);
        case 1 -> audit(client.api());
        default ->
            run(client, Stream.generate(() -> step(random)).limit(1 + random.nextInt(4)).toList());
      }
    } catch (UnavailableException | OutcomeUnknownException expected) {
      // The history has the outcome, and a transfer keeps the total whether or not it took effect.
    }
  }

  void readEverything(RecordingClient client) {
    audit(client.api());
    run(
        client,
        IntStream.range(0, steps.get() / STEPS_PER_LIST + LISTS_IN_USE)
            .mapToObj(list -> MicroOp.read(listKey(list)))
            .toList());
  }

  /** A history with an anomaly is written to the directory. */
  void assertStrictlySerializable(Path directory) throws IOException {
    List<Call<Op, Object>> history = recorder.history();
    Optional<Anomaly> anomaly = ListAppend.check(history);
    if (anomaly.isPresent()) {
      Path file = directory.resolve(round + "-list-append.jsonl");
      Histories.writeJsonLines(file, history);
      throw new AssertionError(anomaly.get() + "\nSee " + file);
    }
    long committed = history.stream().filter(call -> call.outcome() == Outcome.OK).count();
    assertThat(committed).isGreaterThan(1);
    assertThat(totals).as("the totals that audits found").containsOnly(0L);
    assertThat(apisThatTransferred).containsOnly(SdkApi.class, GatewayApi.class);
    System.out.printf(
        "%s: strictly serializable, %d of %d transactions on lists committed, %d audits%n",
        round, committed, history.size(), totals.size());
  }

  /** Every account starts at zero, and may be overdrawn. */
  private void transfer(ClusterApi api, RandomGenerator random) {
    int first = random.nextInt(ACCOUNTS);
    String from = accounts.get(first);
    String to = accounts.get((first + random.nextInt(1, ACCOUNTS)) % ACCOUNTS);
    long amount = random.nextLong(1, 1000);
    api.transact(
        List.of(from, to),
        read ->
            Map.of(
                from, Long.toString(balanceOf(read.get(from)) - amount),
                to, Long.toString(balanceOf(read.get(to)) + amount)));
    apisThatTransferred.add(api.getClass());
  }

  private void audit(ClusterApi api) {
    Map<String, String> read = api.transact(accounts, balances -> Map.of());
    totals.add(read.values().stream().mapToLong(ChaosTransactions::balanceOf).sum());
  }

  private MicroOp step(RandomGenerator random) {
    int number = steps.incrementAndGet();
    String key = listKey(number / STEPS_PER_LIST + random.nextInt(LISTS_IN_USE));
    return random.nextBoolean() ? MicroOp.read(key) : MicroOp.append(key, "e" + number);
  }

  private void run(RecordingClient client, List<MicroOp> requested) {
    List<String> keys = requested.stream().map(step -> (String) step.key()).distinct().toList();
    client.record(
        recorder,
        ListAppend.transaction(requested),
        () -> {
          Map<String, String> read =
              client.api().transact(keys, lists -> apply(requested, lists).writes());
          return ListAppend.result(apply(requested, read).answered());
        });
  }

  private record Effects(List<MicroOp> answered, Map<String, String> writes) {}

  /** A list is stored as its elements, each followed by a space. */
  private static Effects apply(List<MicroOp> requested, Map<String, String> read) {
    Effects effects = new Effects(new ArrayList<>(), new HashMap<>());
    for (MicroOp step : requested) {
      String key = (String) step.key();
      String list = effects.writes().getOrDefault(key, read.get(key));
      if (step instanceof MicroOp.Append append) {
        effects.writes().put(key, list + append.element() + " ");
        effects.answered().add(step);
      } else {
        effects
            .answered()
            .add(MicroOp.read(key, list.isEmpty() ? List.of() : List.of(list.split(" "))));
      }
    }
    return effects;
  }

  private String listKey(int list) {
    return round + "-list/" + list;
  }

  private static long balanceOf(String text) {
    return text.isEmpty() ? 0 : Long.parseLong(text);
  }
}
