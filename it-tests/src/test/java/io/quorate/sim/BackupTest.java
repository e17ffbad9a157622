package io.quorate.sim;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.quorate.cli.internal.backup.Backup;
import io.quorate.cli.internal.backup.Restore;
import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.KeyValue;
import io.quorate.client.NotHeldException;
import io.quorate.client.Quorate;
import io.quorate.client.internal.QuorateClient;
import io.quorate.construction.Transition;
import io.quorate.primitives.Register;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import io.quorate.sim.world.World;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Takes backups of the scenario's cluster, and restores them into other clusters. */
class BackupTest extends Scenario {
  private static final Duration HOUR = Duration.ofHours(1);

  private final Quorate old = client().quorate();
  private final World fresh = World.formed(3, 2);
  private final Quorate restored = fresh.newClient().quorate();
  private final List<String> warnings = new ArrayList<>();

  @Test
  void everythingComesBack() throws IOException {
    BackupSamples.storeIn(old);
    restore(backup());
    assertThat(restored.keyValue().get("expiring").orElseThrow().expiresAt())
        .isEqualTo(old.keyValue().get("expiring").orElseThrow().expiresAt());
    BackupSamples.verifyIn(restored);
    assertThat(warnings).isEmpty();
  }

  @Test
  void backupOfTheFirstReleaseRestores() throws IOException {
    try (InputStream fixture = getClass().getResourceAsStream("/format-1.backup")) {
      restore(fixture.readAllBytes());
    }
    BackupSamples.verifyIn(restored);
  }

  @Test
  void boundObjectsComeBackWithTheirLeaseAndGoWithIt() throws IOException {
    BackupSamples.storeIn(old);
    BackupSamples.storeBoundObjectsIn(old);
    restore(backup());

    BackupSamples.verifyBoundObjectsIn(restored, fresh.timeline());
  }

  @Test
  void backupOfTheSecondFormatRestores() throws IOException {
    try (InputStream fixture = getClass().getResourceAsStream("/format-2.backup")) {
      restore(fixture.readAllBytes());
    }
    BackupSamples.verifyBoundObjectsIn(restored, fresh.timeline());
    BackupSamples.verifyIn(restored);
  }

  @Test
  void everyAcknowledgedWriteIsThereWhicheverNodeMissedIt() throws IOException {
    List<String> keys = IntStream.range(0, 2100).mapToObj(i -> "k" + i).sorted().toList();
    List<Quorate> writers = List.of(clientWithout(a), clientWithout(b), clientWithout(c));
    IntStream.range(0, keys.size())
        .mapToObj(i -> writers.get(i % 3).keyValue().putAsync(keys.get(i), bytes("v")))
        .toList()
        .forEach(world::get);
    a.crash();
    restore(backup());
    assertThat(restored.keyValue().list("")).map(KeyValue.Entry::key).isEqualTo(keys);
  }

  @Test
  void busyQueueRestoresAsItWasAtOneInstant() throws IOException {
    FifoQueue<String> queue = old.queue("q", Codecs.strings());
    AtomicInteger offered = new AtomicInteger();
    AtomicInteger taken = new AtomicInteger();
    Supplier<String> next = () -> offered.getAndIncrement() + " ".repeat(9000);
    IntStream.range(0, 200).forEach(i -> queue.offer(next.get()));
    long token = queue.claim(Duration.ofSeconds(30)).orElseThrow().token();
    keepCalling(() -> queue.offerAsync(next.get()));
    keepCalling(() -> queue.takeAsync().thenRun(taken::incrementAndGet));

    // Each time that the backup writes, consumers get far ahead of it.
    byte[] backup = backup(() -> runMillis(100));
    assertThat(taken).as("items taken during the backup").hasValueGreaterThan(400);
    queue.acknowledge(token);
    restore(backup);

    FifoQueue<String> copy = restored.queue("q", Codecs.strings());
    List<Integer> items = new ArrayList<>();
    for (long left = copy.size(); left > 0; left--) {
      items.add(Integer.valueOf(copy.poll(HOUR).orElseThrow().strip()));
    }
    assertThat(items.remove(Integer.valueOf(0))).as("the claimed item is there").isTrue();
    assertThat(items.get(0)).isLessThan(20);
    assertThat(items)
        .contains(199)
        .isEqualTo(IntStream.range(0, items.size()).mapToObj(i -> items.get(0) + i).toList());
    assertThat(warnings).isEmpty();
  }

  @Test
  void nodesTakeNoRestoredSegmentForAStrayWhileItsRootIsSlow() throws IOException {
    FifoQueue<String> queue = old.queue("q", Codecs.strings());
    String item = " ".repeat(20_000);
    queue.offer(item);
    runMillis(100);
    long slowUntil = fresh.timeline().now() + SECONDS.toNanos(2);
    fresh
        .network()
        .interceptor(
            MessageInterceptor.rewritingRequests(
                (from, to, request) -> {
                  boolean slow =
                      from.equals(fresh.clients().get(0).host())
                          && fresh.timeline().now() < slowUntil;
                  var passed =
                      request.getExchangesList().stream()
                          .filter(e -> !slow || !e.getName().equals("q"));
                  return List.of(
                      request.toBuilder()
                          .clearExchanges()
                          .addAllExchanges(passed.toList())
                          .build());
                }));
    restore(backup());
    assertThat(restored.queue("q", Codecs.strings()).poll()).contains(item);
  }

  @Test
  void backupThatStallsOrLosesAMemberFailsAndLeavesNoSnapshot() {
    IntStream.range(0, 40).forEach(i -> old.keyValue().put("k" + i, new byte[100_000]));
    assertThatThrownBy(() -> backup(() -> world.timeline().runFor(Duration.ofMinutes(6))))
        .hasMessageContainingAll("is lost", "take the backup again");
    assertThat(world.nodes()).allMatch(node -> node.disk().snapshots() == 0);

    c.crash();
    assertThatThrownBy(
            () -> backup(() -> Stream.of(a).filter(SimNode::isRunning).forEach(SimNode::crash)))
        .hasMessageContaining("the snapshot on \"" + a.id() + "\" is lost");
    runMillis(100);
    assertThat(b.disk().snapshots()).isZero();
  }

  @Test
  void busyClassicObjectRestoresToAStateThatItHad() throws IOException {
    AtomicLong total = new AtomicLong();
    for (int i = 0; i < 2; i++) {
      SimClient user = client();
      var object = user.quorate().withTimeout(HOUR).classicObject("c", 0L, Codecs.longs());
      keepCalling(
          () ->
              user.spawn(() -> object.invoke(n -> Transition.to(n + 1, n + 1)))
                  .thenAccept(n -> total.accumulateAndGet(n, Math::max)));
    }
    world.timeline().runUntil(() -> total.get() >= 10, HOUR);
    long before = total.get();
    restore(backup());
    world.clients().forEach(client -> client.process().kill());
    try (var object = restored.classicObject("c", 0L, Codecs.longs())) {
      long found = object.invoke(n -> Transition.to(n + 1, n));
      assertThat(found).isBetween(before, total.get() + 2);
      assertThat(object.read()).isEqualTo(found + 1);
    }
    assertThat(warnings).isEmpty();
  }

  @Test
  void memoryIsAsItWasWhenTheBackupBegan() throws IOException {
    List<Register<String>> registers =
        IntStream.range(0, 12)
            .mapToObj(i -> old.memory("m").register("r" + i, "", Codecs.strings()))
            .toList();
    String large = " ".repeat(100_000);
    registers.forEach(register -> register.write(large));
    restore(backup(() -> registers.forEach(register -> register.write("later"))));
    for (int i = 0; i < registers.size(); i++) {
      assertThat(restored.memory("m").register("r" + i, "", Codecs.strings()).read())
          .isEqualTo(large);
    }
  }

  @Test
  void versionsAndTokensStartAboveAllThatTheOldClusterMayHaveIssued() throws IOException {
    SimClient fast = client();
    fast.process().setClockSkew(Duration.ofHours(5));
    fast.quorate().lock("released").acquire().release();
    old.keyValue().put("k", bytes("saved"));
    byte[] backup = backup();
    fast.process().setClockSkew(Duration.ofHours(6));
    long lastVersion = fast.quorate().keyValue().put("k", bytes("after the backup"));
    long lastToken = fast.quorate().lock("released").acquire().token();

    restore(fresh.newClient(), backup, Duration.ofHours(2));
    assertThat(restored.keyValue().get("k").orElseThrow().version()).isGreaterThan(lastVersion);
    assertThat(restored.keyValue().put("new", bytes("v"))).isGreaterThan(lastVersion);
    assertThat(restored.lock("released").acquire().token()).isGreaterThan(lastToken);
  }

  @Test
  void floorFollowsTheClockAndNoAbsurdNumber() throws IOException {
    old.keyValue().withFencingToken(Long.MAX_VALUE).put("k", bytes("v"));
    SimClient operator = fresh.newClient();
    operator.process().setClockSkew(Duration.ofDays(3));
    long now = operator.process().wallMicros();
    assertThat(restore(operator, backup(), HOUR).floor() - now)
        .isBetween(3_600_000_000L, 3_601_000_000L);
    assertThatThrownBy(() -> restored.keyValue().withFencingToken(now).put("k", bytes("late")))
        .isInstanceOf(NotHeldException.class);
  }

  @Test
  void everyCutAndEveryChangedByteIsRefusedBeforeAnythingIsWritten() throws IOException {
    old.keyValue().put("k", bytes("v"));
    old.register("r", "", Codecs.strings()).write("v");
    byte[] backup = backup();
    for (int i = 0; i <= backup.length; i++) {
      byte[] resized = Arrays.copyOf(backup, i < backup.length ? i : i + 1);
      assertThatThrownBy(() -> restore(resized)).isInstanceOf(IOException.class);
    }
    for (int bit = 0; bit < 8 * backup.length; bit++) {
      byte[] changed = backup.clone();
      changed[bit / 8] ^= (byte) (1 << (bit % 8));
      assertThatThrownBy(() -> restore(changed)).isInstanceOf(IOException.class);
    }
    fresh.settle();
    assertThat(fresh.node(0).disk().keys()).isEmpty();
    assertThat(fresh.node(0).disk().floor()).isZero();
  }

  @Test
  void clusterThatIsInUseOrTheBackupsOwnIsRefused() throws IOException {
    byte[] backup = backup();
    assertThatThrownBy(() -> restore(client(), backup, HOUR)).hasMessageContaining("very cluster");
    List<Consumer<Quorate>> uses =
        List.of(
            quorate -> quorate.counter("used").add(1),
            quorate -> quorate.lock("used").acquire().release(),
            quorate -> quorate.register("used", "", Codecs.strings()).write("v"),
            quorate -> quorate.memory("used").register("r", "", Codecs.strings()).write("v"));
    for (Consumer<Quorate> use : uses) {
      SimClient user = World.formed(1, 3).newClient();
      use.accept(user.quorate());
      assertThatThrownBy(() -> restore(user, backup, HOUR)).hasMessageContaining("empty: \"used");
    }
    restore(backup);
    assertThatThrownBy(() -> restore(backup)).hasMessageContaining("this backup has been restored");
  }

  @Test
  void restoreThatIsInterruptedAnywhereIsRecognisedAndCanBeRepeated() throws IOException {
    byte[] another = backup();
    BackupSamples.storeIn(old);
    byte[] backup = backup();
    int recognised = 0;
    for (int millis = 1; ; millis += 1 + millis / 8) {
      World target = World.formed(3, 100 + millis);
      SimClient operator = target.newClient();
      target.timeline().schedule(MILLISECONDS.toNanos(millis), operator.quorate()::close);
      Throwable failure = catchThrowable(() -> restore(operator, backup, HOUR));
      if (failure == null) {
        break;
      }
      target.settle();
      QuorateClient next = (QuorateClient) target.newClient().quorate();
      Throwable refusal =
          catchThrowable(() -> Backup.write(next, OutputStream.nullOutputStream(), warnings::add));
      if (refusal != null) {
        recognised++;
        assertThat(refusal).hasMessageContaining("has not finished");
        assertThatThrownBy(() -> restore(target.newClient(), another, HOUR))
            .hasMessageContaining("has not finished");
      }
      Throwable again = catchThrowable(() -> restore(target.newClient(), backup, HOUR));
      if (again != null) {
        assertThat(again).hasMessageContaining("this backup has been restored into it, in full");
      }
      BackupSamples.verifyIn(next);
    }
    assertThat(recognised).isGreaterThan(5);
  }

  private void keepCalling(Supplier<CompletableFuture<?>> call) {
    var unused = call.get().thenRun(() -> keepCalling(call));
  }

  private byte[] backup() throws IOException {
    return backup(() -> {});
  }

  private byte[] backup(Runnable atEachWrite) throws IOException {
    ByteArrayOutputStream out =
        new ByteArrayOutputStream() {
          @Override
          public synchronized void write(byte[] bytes, int from, int length) {
            atEachWrite.run();
            super.write(bytes, from, length);
          }
        };
    Backup.write((QuorateClient) world.newClient().quorate(), out, warnings::add);
    return out.toByteArray();
  }

  private void restore(byte[] backup) throws IOException {
    Restore.run(
        (QuorateClient) restored, () -> new ByteArrayInputStream(backup), Restore.DEFAULT_MARGIN);
  }

  private static Restore.Report restore(SimClient operator, byte[] backup, Duration margin)
      throws IOException {
    return Restore.run(
        (QuorateClient) operator.quorate(), () -> new ByteArrayInputStream(backup), margin);
  }
}
