package io.quorate.embedded;

import static io.quorate.client.contract.Fixtures.refused;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Catalog;
import io.quorate.client.Codecs;
import io.quorate.client.Lease;
import io.quorate.client.ObjectInfo;
import io.quorate.client.ObjectStore;
import io.quorate.client.Quorate;
import io.quorate.client.Stored;
import io.quorate.client.contract.ObjectStoreContract;
import io.quorate.construction.Transition;
import io.quorate.primitives.Codec;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The life cycle of objects that every back end shares, and the calls that need a scan. */
class ObjectStoreTest extends SharedCluster implements ObjectStoreContract {
  @Test
  void listingAndWatchShowTheirOwnTypeAlone() throws InterruptedException {
    ObjectStore<String> texts = quorate.objects(Codecs.strings());
    texts.put("mixed/b", "text");
    quorate.objects(Codecs.longs()).put("mixed/a", 1L);
    quorate.keyValue().put("mixed/c", bytes("key"));
    assertThat(texts.list("mixed/")).map(ObjectStore.Entry::value).containsExactly("text");

    BlockingQueue<String> events = new LinkedBlockingQueue<>();
    try (var watch =
        texts.watchPrefix(
            "mixed/",
            (name, state) -> events.add(name + "=" + state.map(Stored::value).orElse("")))) {
      assertThat(events.take()).isEqualTo("mixed/b=text");
      quorate.keyValue().delete("mixed/c");
      texts.delete("mixed/b");
      assertThat(events.take()).isEqualTo("mixed/b=");
    }
  }

  @Test
  void listingNamesTheObjectThatItCannotDecode() {
    quorate
        .objects(Codec.of(Codecs.longs().type(), (byte[] b) -> b, b -> b))
        .put("bad/1", bytes("x"));
    refused(() -> quorate.objects(Codecs.longs()).list("bad/", "", 10), "bad/1");
  }

  @Test
  void computeAndMergeOfSeveralClientsAreEachAppliedOnce() {
    int clients = 4;
    int rounds = 25;
    ExecutorService threads = Executors.newFixedThreadPool(clients);
    Supplier<List<Long>> work =
        () -> {
          try (Quorate client = connect()) {
            ConcurrentMap<String, Long> map = client.objects(Codecs.longs()).asMap("sums/");
            List<Long> totals = new ArrayList<>();
            for (int i = 0; i < rounds; i++) {
              totals.add(map.merge("k", 1L, Long::sum));
              totals.add(map.compute("k", (key, old) -> old + 1));
            }
            return totals;
          }
        };
    var runs =
        Stream.generate(() -> CompletableFuture.supplyAsync(work, threads)).limit(clients).toList();
    threads.shutdown();

    assertThat(runs.stream().flatMap(run -> run.join().stream()).sorted())
        .isEqualTo(LongStream.rangeClosed(1, 2L * clients * rounds).boxed().toList());
  }

  @Test
  void listingTellsTheSizeOfALargeValueThatItDoesNotFetch() {
    quorate.keyValue().put("sized/k", randomBytes(300_000, 1));
    assertThat(quorate.catalog().list("sized/")).map(ObjectInfo::size).containsExactly(300_000L);
  }

  @Test
  void holderIsLabelledWithItsProcessUnlessItChoosesALabel() {
    try (Quorate named =
            Quorate.builder(cluster.endpoints()).label("worker 7").timeout(TIMEOUT).connect();
        Lease first = quorate.semaphore("labels", 2).acquire();
        Lease second = named.semaphore("labels", 2).acquire()) {
      var holders =
          quorate.catalog().inspect("labels").orElseThrow().lock().orElseThrow().holders();
      assertThat(holders.get(0).label()).startsWith(ProcessHandle.current().pid() + "@");
      assertThat(holders.get(1).label()).isEqualTo("worker 7");
    }
    refused(() -> Quorate.builder(cluster.endpoints()).label("x".repeat(129)), "label");
  }

  @Test
  void classicObjectIsListedAndDeletedWithItsPrefix() {
    try (var classic = quorate.classicObject("old/1", 0L, Codecs.longs())) {
      classic.invoke(n -> Transition.to(n + 1, true));
      assertThat(quorate.catalog().list("old/"))
          .map(ObjectInfo::kind)
          .containsExactly(ObjectInfo.Kind.CLASSIC_OBJECT);

      assertThat(quorate.catalog().deletePrefix("old/", count -> {})).isOne();
      assertThat(classic.read()).isZero();
      assertThat(quorate.catalog().list("old/")).isEmpty();
    }
  }

  /** {@code -Dkeys=50000} runs it at another size. */
  @Test
  void manyKeysAreCountedAndDeletedWithProgress() {
    int keys = Integer.getInteger("keys", 2500);
    for (int first = 0; first < keys; first += 2500) {
      IntStream.range(first, Math.min(keys, first + 2500))
          .mapToObj(i -> quorate.keyValue().putAsync("bulk/" + i, bytes("v")))
          .toList()
          .forEach(CompletableFuture::join);
    }
    quorate.keyValue().put("bulk0", bytes("beyond the prefix"));
    Catalog catalog = quorate.catalog();
    List<Long> progress = new ArrayList<>();

    long start = System.nanoTime();
    assertThat(catalog.count("bulk/")).isEqualTo(keys);
    long counted = System.nanoTime();
    assertThat(catalog.deletePrefix("bulk/", progress::add)).isEqualTo(keys);
    System.out.printf(
        "%d keys: counted in %d ms, deleted in %d ms%n",
        keys, (counted - start) / 1_000_000, (System.nanoTime() - counted) / 1_000_000);

    assertThat(progress).hasSizeGreaterThanOrEqualTo(keys / 1000).isSorted().endsWith((long) keys);
    assertThat(catalog.list("bulk")).map(ObjectInfo::name).containsExactly("bulk0");
  }
}
