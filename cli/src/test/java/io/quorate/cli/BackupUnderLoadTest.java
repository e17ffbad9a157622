package io.quorate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.cli.internal.backup.Backup;
import io.quorate.cli.internal.backup.Restore;
import io.quorate.client.Quorate;
import io.quorate.client.internal.QuorateClient;
import io.quorate.server.EmbeddedCluster;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;

/** Backs real nodes up while clients move money between accounts. */
class BackupUnderLoadTest {
  private static final int ACCOUNTS = 8;
  private static final int CLIENTS = 4;

  @Test
  void noTransferFailsAndNoneIsRestoredInPart() throws Exception {
    List<byte[]> backups = new ArrayList<>();
    AtomicBoolean stopped = new AtomicBoolean();
    AtomicInteger transfers = new AtomicInteger();
    ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    try (EmbeddedCluster cluster = EmbeddedCluster.start(3);
        Quorate bank = cluster.connect().withTimeout(Duration.ofSeconds(30));
        Quorate operator = cluster.connect().withTimeout(Duration.ofSeconds(30))) {
      List<Future<?>> clients = new ArrayList<>();
      for (int i = 0; i < CLIENTS; i++) {
        Random random = new Random(i);
        clients.add(
            threads.submit(
                () -> {
                  for (; !stopped.get(); transfers.incrementAndGet()) {
                    transfer(bank, random.nextInt(ACCOUNTS), 1 + random.nextInt(1000));
                  }
                }));
      }
      while (transfers.get() < 100 && clients.stream().noneMatch(Future::isDone)) {
        ((QuorateClient) operator).admin().snapshotAndCount();
      }
      for (int i = 0; i < 2; i++) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Backup.write((QuorateClient) operator, out, Assertions::fail);
        backups.add(out.toByteArray());
      }
      stopped.set(true);
      for (Future<?> client : clients) {
        client.get();
      }
    } finally {
      stopped.set(true);
      threads.shutdown();
    }
    for (byte[] backup : backups) {
      List<Long> balances = balancesIn(backup);
      assertThat(balances).anyMatch(balance -> balance != 0);
      assertThat(balances.stream().mapToLong(Long::longValue).sum()).isZero();
    }
  }

  /** A node keeps four, so the second client would get none. It is then stopped with four open. */
  @Test
  void snapshotsEndWithTheStreamOfTheirClient() {
    try (EmbeddedCluster cluster = EmbeddedCluster.start(1);
        Quorate second = cluster.connect().withTimeout(Duration.ofSeconds(30))) {
      second.keyValue().put("k", new byte[1]);
      try (Quorate first = cluster.connect()) {
        IntStream.range(0, 4).forEach(i -> ((QuorateClient) first).admin().snapshot());
      }
      for (int i = 0; i < 4; i++) {
        assertThat(((QuorateClient) second).admin().snapshot().proposalOf("k").isEmpty()).isFalse();
      }
      cluster.stopNode(0);
      cluster.startNode(0);
      assertThat(((QuorateClient) second).admin().snapshotAndCount()).isPositive();
    }
  }

  private static void transfer(Quorate bank, int from, long amount) {
    bank.transact(
        transaction -> {
          transaction.counter("account/" + from).add(-amount);
          return transaction.counter("account/" + (from + 1) % ACCOUNTS).add(amount);
        });
  }

  private static List<Long> balancesIn(byte[] backup) throws IOException {
    try (EmbeddedCluster fresh = EmbeddedCluster.start(1);
        Quorate restored = fresh.connect()) {
      Restore.run(
          (QuorateClient) restored, () -> new ByteArrayInputStream(backup), Restore.DEFAULT_MARGIN);
      return IntStream.range(0, ACCOUNTS)
          .mapToObj(i -> restored.counter("account/" + i).get())
          .toList();
    }
  }
}
