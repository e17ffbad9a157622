package io.quorate.bench.workload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.quorate.bench.result.StateCheck;
import io.quorate.bench.workload.FakeStore.WriteFault;
import io.quorate.client.KeyValue;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JobsTest {
  private final FakeStore store = new FakeStore();

  @ParameterizedTest
  @CsvSource({
    "NONE, true",
    "APPLIED_WITHOUT_ANSWER, true",
    "DROPPED_WITHOUT_ANSWER, true",
    "LOST, false",
    "DOUBLED, false",
    "GARBLED, false"
  })
  void keysMustHoldTheirLastWrite(WriteFault fault, boolean passes) {
    Job job = KeyJob.sharedUpdates(TrackedKeys.create(store, "/", 10), List.of(store));
    assertThat(endWith(fault, job).passed()).isEqualTo(passes);
  }

  @Test
  void lostWriteIsNoticedEvenIfItIsOverwritten() {
    Job job = KeyJob.updates(TrackedKeys.create(store, "/", 1), store, 1);
    store.nextWriteIs(WriteFault.LOST);
    run(job, 5);
    assertThat(job.check().detail()).contains("/0 was written at version 2 after version 2");
  }

  @Test
  void staleReadIsNoticed() {
    TrackedKeys keys = TrackedKeys.create(store, "/", 1);
    assertThat(keys.check(store).passed()).isTrue();
    store.nextWriteIs(WriteFault.LOST);
    keys.put(store, 0).join();

    Job reads = KeyJob.reads(keys, store, 1);
    run(reads, 7);

    // The seven reads, and the one that reads the key back.
    assertThat(reads.check().detail()).startsWith("8 wrong answers");
  }

  @ParameterizedTest
  @CsvSource({
    "NONE, true",
    "APPLIED_WITHOUT_ANSWER, true",
    "DROPPED_WITHOUT_ANSWER, true",
    "LOST, false",
    "DOUBLED, false"
  })
  void counterMustEqualItsIncrements(WriteFault fault, boolean passes) {
    assertThat(endWith(fault, new CounterJob(List.of(store.counter("/n")))).passed())
        .isEqualTo(passes);
  }

  @ParameterizedTest
  @CsvSource({"NONE, true", "APPLIED_WITHOUT_ANSWER, true", "LOST, false", "GARBLED, false"})
  void casLoopMustEqualItsIncrements(WriteFault fault, boolean passes) {
    assertThat(endWith(fault, new CasLoopJob(List.of(store), "/n", 1)).passed()).isEqualTo(passes);
  }

  @ParameterizedTest
  @CsvSource({
    "NONE, true",
    "APPLIED_WITHOUT_ANSWER, true",
    "DROPPED_WITHOUT_ANSWER, true",
    "TORN_WITHOUT_ANSWER, false",
    "LOST, false",
    "DOUBLED, false",
    "GARBLED, false"
  })
  void balancesMustFitTheirTransfers(WriteFault fault, boolean passes) {
    Job job = new TransferJob(new Accounts(store, "/", 10), List.of(store));
    assertThat(endWith(fault, job).passed()).isEqualTo(passes);
  }

  @Test
  void listingMustHoldEachKeyInOrderWithItsValue() {
    Job job = KeyJob.listings(TrackedKeys.create(store, "/", 2), store);
    run(job, 1);
    assertThat(job.check().passed()).isTrue();

    store.listingsAre(all -> all.subList(0, 1));
    run(job, 1);
    assertThat(job.check().detail()).contains("2 keys, but 1 were listed");

    store.listingsAre(all -> List.of(all.get(1), all.get(0)));
    run(job, 1);
    assertThat(job.check().detail()).contains("/0 is not at its place");

    store.listingsAre(all -> List.of(all.get(0), new KeyValue.Entry("/1", all.get(0).versioned())));
    run(job, 1);
    assertThat(job.check().detail()).contains("/1 holds another value");
  }

  @ParameterizedTest
  @CsvSource({"NONE, true", "LOST, false", "GARBLED, false"})
  void consistentReadMustSeeEachLastWrite(WriteFault fault, boolean passes) {
    TrackedKeys keys = TrackedKeys.create(store, "/", 100);
    store.nextWriteIs(fault);
    keys.put(store, 99).join();
    // This check reads the written keys back, so the next one judges the consistent read alone.
    keys.check(store);

    Job job = KeyJob.consistentReads(keys, store);
    run(job, 1);
    assertThat(job.check().passed()).isEqualTo(passes);
  }

  @Test
  void swapsMustLeadToTheLastDigit() {
    Job job = new PaperCasJob(List.of(store), "/d");
    assertThat(endWith(WriteFault.NONE, job).passed()).isTrue();

    int digit = store.casRegister("/d").read().join();
    store.put("/d", new byte[] {(byte) ((digit + 1) % 10)}).join();

    assertThat(job.check().passed()).isFalse();
  }

  @Test
  void unansweredSwapMayHaveHappened() {
    Job job = new PaperCasJob(List.of(store), "/d");
    assertThat(endWith(WriteFault.APPLIED_WITHOUT_ANSWER, job).passed()).isTrue();
  }

  @Test
  void noColdUpdateFollowsOneByTheSameClient() {
    FakeStore other = new FakeStore(store);
    TrackedKeys keys = TrackedKeys.create(store, "/", 10);
    run(KeyJob.coldUpdates(keys, List.of(store, other), 1), 200);
    assertThat(store.warmWrites() + other.warmWrites()).isZero();

    run(KeyJob.updates(TrackedKeys.create(store, "/w", 10), store, 1), 200);
    assertThat(store.warmWrites()).isEqualTo(200);
  }

  @Test
  void eachClientWritesEverySharedKey() {
    FakeStore other = new FakeStore(store);
    Job job = KeyJob.sharedUpdates(TrackedKeys.create(store, "/", 3), List.of(store, other));

    IntStream.range(0, 200).forEach(i -> job.call(1).join());
    assertThat(other.warmWrites()).isEqualTo(200 - 3);
    IntStream.range(0, 200).forEach(i -> job.call(2).join());
    assertThat(store.warmWrites()).isEqualTo(200 - 3);
    assertThat(job.check().passed()).isTrue();
  }

  @Test
  void readMustSeeAnotherClientsWrite() {
    TrackedKeys keys = TrackedKeys.create(store, "/", 1);
    store.nextWriteIs(WriteFault.LOST);
    keys.put(store, 0).join();

    Job reads = KeyJob.sharedReads(keys, List.of(store, new FakeStore(store)));
    reads.call(1).join();

    assertThat(reads.check().detail()).startsWith("2 wrong answers");
  }

  @Test
  void workersShareOutAllKeys() {
    TrackedKeys keys = TrackedKeys.create(store, "/", 7);
    assertThat(IntStream.range(0, 1000).map(i -> keys.ownedBy(0, 3))).containsOnly(0, 3, 6);
    assertThat(IntStream.range(0, 1000).map(i -> keys.ownedBy(2, 3))).containsOnly(2, 5);
  }

  @Test
  void zipfianRanksFallOffWithTheExponent() {
    Zipfian zipfian = new Zipfian(100);
    SplittableRandom random = new SplittableRandom(1);
    int[] counts = new int[100];
    IntStream.range(0, 200_000).forEach(i -> counts[zipfian.next(random)]++);

    assertThat((double) counts[0] / counts[9]).isCloseTo(Math.pow(10, 0.99), withinPercentage(5));
    assertThat(counts[99]).isPositive();
  }

  private StateCheck endWith(WriteFault fault, Job job) {
    run(job, 300);
    store.nextWriteIs(fault);
    while (store.isPending()) {
      run(job, 1);
    }
    return job.check();
  }

  private static void run(Job job, int calls) {
    for (int i = 0; i < calls; i++) {
      job.call(0).exceptionally(failure -> false).join();
    }
  }
}
