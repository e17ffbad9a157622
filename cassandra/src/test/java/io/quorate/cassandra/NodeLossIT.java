package io.quorate.cassandra;

import static io.quorate.cassandra.cluster.CassandraCluster.await;
import static io.quorate.client.contract.Fixtures.TIMEOUT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.datastax.oss.driver.api.core.ConsistencyLevel;
import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.context.DriverContext;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.retry.RetryDecision;
import com.datastax.oss.driver.api.core.retry.RetryVerdict;
import com.datastax.oss.driver.api.core.session.Request;
import com.datastax.oss.driver.internal.core.retry.DefaultRetryPolicy;
import io.quorate.cassandra.cluster.CassandraCluster;
import io.quorate.checker.Verdict;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.Quorate;
import io.quorate.client.UnavailableException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;

/** Three nodes with replication factor 3, of which first one is killed and then two. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Timeout(600)
class NodeLossIT {
  private static final int CLIENTS = 4;
  private static final int BANK_CLIENTS = 2;

  private CassandraCluster cluster;

  /** Passes a missing quorum off as an empty result. */
  public static final class IgnoringPolicy extends DefaultRetryPolicy {
    public IgnoringPolicy(DriverContext context, String profile) {
      super(context, profile);
    }

    @Override
    public RetryVerdict onUnavailableVerdict(
        Request request, ConsistencyLevel level, int required, int alive, int retries) {
      return () -> RetryDecision.IGNORE;
    }
  }

  @BeforeAll
  @Timeout(600)
  void start() throws IOException {
    cluster = CassandraCluster.ofThree("ks", Map.of(), CassandraCluster.QUICK_JVM);
  }

  @AfterAll
  void stop() throws IOException {
    cluster.close();
  }

  @Test
  @Order(1)
  void historyAndBankHoldThroughTheDeathAndReturnOfNodes() {
    List<Long> totals = new CopyOnWriteArrayList<>();
    RandomCalls history = new RandomCalls();
    AtomicLongArray answered = new AtomicLongArray(CLIENTS);
    AtomicBoolean done = new AtomicBoolean();
    ExecutorService threads = Executors.newCachedThreadPool();
    try (CqlSession session = cluster.session().build()) {
      List<CompletableFuture<Void>> runs = new ArrayList<>();
      for (int i = 0; i < CLIENTS; i++) {
        int client = i;
        Runnable run =
            () -> {
              try (Quorate quorate = CassandraQuorate.on(session, "ks", "history").open()) {
                for (Random random = new Random(client); !done.get(); ) {
                  answered.addAndGet(client, history.call(client, quorate, random).join() ? 1 : 0);
                }
              }
            };
        runs.add(CompletableFuture.runAsync(run, threads));
      }
      for (int seed = 0; seed < BANK_CLIENTS; seed++) {
        Random random = new Random(seed);
        runs.add(CompletableFuture.runAsync(() -> runBank(session, random, done, totals), threads));
      }
      awaitProgress(answered, totals);
      cluster.nodes().get(0).kill();
      awaitProgress(answered, totals);
      cluster.nodes().get(0).start();
      var onAll =
          SimpleStatement.newInstance(
              "SELECT * FROM ks.history WHERE name = 'none' AND kind = 'p'");
      await(
          "the others see it",
          () -> session.execute(onAll.setConsistencyLevel(ConsistencyLevel.ALL)).one() == null);
      // Now every quorum needs the node that was killed.
      cluster.nodes().get(1).kill();
      awaitProgress(answered, totals);
      done.set(true);
      runs.forEach(CompletableFuture::join);
    } finally {
      done.set(true);
      threads.shutdown();
    }
    assertThat(history.verdicts()).allMatch(Verdict::isConsistent);
    assertThat(totals).as("the totals that audits found").containsOnly(0L);
  }

  @Test
  @Order(2)
  void noRetryPolicyMakesOneNodeAQuorum() {
    cluster.nodes().get(1).kill();
    try (CqlSession plain = cluster.session().build();
        CqlSession downgrading = sessionWith("ConsistencyDowngradingRetryPolicy");
        CqlSession ignoring = sessionWith(IgnoringPolicy.class.getName())) {
      Map<String, Quorate> clients =
          Map.of(
              "Cannot achieve|Not enough replicas", open(plain),
              "lowered the consistency level", open(downgrading),
              "ignored", open(ignoring));
      clients.values().forEach(client -> client.counter("minority").add(1));
      cluster.nodes().get(2).kill();
      clients.forEach(
          (cause, client) -> {
            try (Quorate hasty = client.withTimeout(Duration.ofSeconds(1))) {
              await(
                  "a read fails with " + cause,
                  () -> {
                    Throwable failure = catchThrowable(hasty.counter("minority")::get);
                    assertThat(failure).isInstanceOf(UnavailableException.class);
                    return Pattern.compile(cause).matcher(failure.getMessage()).find();
                  });
              assertThatThrownBy(() -> hasty.counter("minority").add(1))
                  .isInstanceOf(UnavailableException.class);
            }
          });
    }
  }

  private CqlSession sessionWith(String retryPolicy) {
    return cluster
        .session(config -> config.withString(DefaultDriverOption.RETRY_POLICY_CLASS, retryPolicy))
        .build();
  }

  private static Quorate open(CqlSession session) {
    return CassandraQuorate.on(session, "ks", "history").timeout(TIMEOUT).open();
  }

  /** Each total in the list stands for a transfer that committed, and the audit after it. */
  private static void runBank(
      CqlSession session, Random random, AtomicBoolean done, List<Long> totals) {
    try (Quorate quorate = open(session)) {
      while (!done.get()) {
        try {
          quorate.transact(Bank.randomTransfer(random));
          totals.add(quorate.transact(Bank::total));
        } catch (UnavailableException | OutcomeUnknownException expected) {
          // A transfer keeps the total whether or not it took effect.
        }
      }
    }
  }

  private static void awaitProgress(AtomicLongArray answered, List<Long> totals) {
    int audits = totals.size();
    long[] before = IntStream.range(0, CLIENTS).mapToLong(answered::get).toArray();
    await(
        "every client has had 100 more answers",
        () -> IntStream.range(0, CLIENTS).allMatch(i -> answered.get(i) >= before[i] + 100));
    await("the bank has had 4 more transfers and audits", () -> totals.size() >= audits + 4);
  }
}
