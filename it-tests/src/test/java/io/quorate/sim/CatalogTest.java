package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Catalog;
import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.Inspection;
import io.quorate.client.KeyValue;
import io.quorate.client.Lease;
import io.quorate.client.NotHeldException;
import io.quorate.client.ObjectInfo;
import io.quorate.client.ObjectInfo.Kind;
import io.quorate.client.Quorate;
import io.quorate.client.Routing;
import io.quorate.client.Stored;
import io.quorate.client.Versioned;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Inspecting, listing and deleting objects of every type. */
class CatalogTest extends LeaseScenario {
  private static final String LARGE = " ".repeat(9000);

  private final SimClient user = client();
  private final Quorate quorate = user.quorate();
  private final KeyValue kv = quorate.keyValue();
  private final SimClient operator = client(Routing.DIRECT);
  private final Catalog catalog = operator.quorate().catalog();
  private final ClusterDriver driver = new ClusterDriver(world);

  @Test
  void everyTypeIsListedAsItIsInspectedAndCanBeDeleted() {
    Lease session = quorate.session("s/", LEASE);
    long version = kv.withTtl(Duration.ofHours(1)).withLease(session).put("a", bytes("four"));
    quorate.objects(Codecs.strings()).put("b", "text");
    quorate.counter("c").add(1);
    quorate.lock("d", LEASE).acquire();
    quorate.semaphore("e", 2, LEASE).acquire();
    quorate.election("f", LEASE).campaign("me");
    quorate.queue("g", Codecs.strings()).offer(LARGE + LARGE);

    quorate.register("register", "", Codecs.strings()).write("in no catalog");
    runMillis(100);

    List<ObjectInfo> all = catalog.list("").toList();
    assertThat(all)
        .map(ObjectInfo::kind)
        .containsExactly(
            Kind.KEY,
            Kind.OBJECT,
            Kind.COUNTER,
            Kind.LOCK,
            Kind.SEMAPHORE,
            Kind.ELECTION,
            Kind.QUEUE,
            Kind.SESSION);
    assertThat(all).allMatch(info -> info.equals(inspect(info.name()).info()));
    assertThat(all.get(0))
        .isEqualTo(
            new ObjectInfo(
                "a",
                Kind.KEY,
                "value",
                version,
                4,
                kv.get("a").orElseThrow().expiresAt(),
                Optional.of(session.name())));
    assertThat(all.get(1).type()).isEqualTo(Codecs.strings().type());
    assertThat(inspect("f").leader().orElseThrow().value()).isEqualTo("me");
    assertThat(catalog.ofKeys().count("")).isOne();
    assertThat(catalog.ofObjects(Codecs.strings()).count("")).isOne();

    assertThat(catalog.deletePrefix("", count -> {})).isEqualTo(all.size());
    world.timeline().runFor(LEASE.plusSeconds(1));
    assertThat(catalog.list("")).isEmpty();
  }

  @Test
  void lockShowsItsHolderAndItsWaitersInOrder() {
    long token = user.client().withLabel("first").lock("l", LEASE).acquire().token();
    for (String label : List.of("second", "third")) {
      var unused = client().client().withLabel(label).lock("l", LEASE).acquireAsync();
      runMillis(50);
    }
    Inspection.LockStatus lock = inspect("l").lock().orElseThrow();
    assertThat(lock.holders())
        .containsExactly(new Inspection.LockEntry("first", token, LEASE, false));
    assertThat(lock.waiters()).map(Inspection.LockEntry::label).containsExactly("second", "third");
  }

  @Test
  void queueShowsItsClaimsAndItsOldestItemFromASealedSegment() {
    FifoQueue<String> queue = quorate.queue("q", Codecs.strings());
    IntStream.range(0, 10).forEach(i -> queue.offer(i + LARGE));
    queue.take();
    assertThat(inspect("q").queue().orElseThrow().oldest()).contains(bytes(1 + LARGE));

    long token = queue.claim(LEASE).orElseThrow().token();
    queue.take();
    Inspection.QueueStatus status = inspect("q").queue().orElseThrow();
    assertThat(status.length()).isEqualTo(8);
    assertThat(status.claims()).containsExactly(new Inspection.QueueClaim(token, 1, LEASE));
    assertThat(status.oldest()).contains(bytes(1 + LARGE));
  }

  @Test
  void deletingALongQueueFreesItsSegmentsAndEndsItsClaims() {
    FifoQueue<String> queue = quorate.queue("q", Codecs.strings());
    IntStream.range(0, 400).forEach(i -> queue.offer(i + LARGE));
    long token = queue.claim(Duration.ofHours(1)).orElseThrow().token();
    assertThat(ClusterDriver.proposalsOn(a, "q")).isGreaterThan(150);

    assertThat(catalog.delete("q")).isTrue();
    assertThat(catalog.inspect("q")).isEmpty();
    assertThatThrownBy(() -> queue.acknowledge(token)).isInstanceOf(NotHeldException.class);
    queue.offer("new");
    assertThat(queue.poll()).contains("new");
    driver.runUntil(
        "the segments are gone",
        () -> world.nodes().stream().allMatch(node -> ClusterDriver.proposalsOn(node, "q") == 0));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void holderOfABrokenLockIsToldBeforeTheNextTakesOver(boolean cutOff) {
    Lease lease = lockOf(user).acquire();
    kv.withLease(lease).put("k", bytes("v"));
    var toldInTime = startWaiting(client()).thenApply(next -> lease.lost().isDone());
    if (cutOff) {
      isolate(user);
    }

    assertThat(catalog.delete("l")).isTrue();
    assertThat(inspect("l").lock().orElseThrow().holders().get(0).broken()).isTrue();
    assertThat(catalog.inspect("k")).isPresent();
    assertThat(timeUntil(toldInTime)).isLessThan(LEASE.plusMillis(500));
    assertThat(toldInTime).isCompletedWithValue(true);
    runMillis(1000);
    assertThat(catalog.inspect("k")).isEmpty();
  }

  @Test
  void brokenLockPassesOnAsSoonAsItsHolderLetsGo() {
    Lease lease = lockOf(user).acquire();
    CompletableFuture<Lease> next = startWaiting(client());
    catalog.delete("l");
    world.await(lease.lost());
    assertThat(next).isNotDone();

    lease.close();
    assertThat(timeUntil(next)).isLessThan(Duration.ofMillis(100));
  }

  @Test
  void pagesOfAnySizeGiveEachChildOnce() {
    List.of(
            "d/",
            "d/a",
            "d/a/1",
            "d/a/2/x",
            "d/a0",
            "d/b/\uDBFF\uDFFFz",
            "d/b/1",
            "d/gone/1",
            "d/z",
            "e/1")
        .forEach(key -> kv.put(key, bytes("v")));
    kv.delete("d/gone/1");
    driver.callInBatches(1100, i -> kv.putAsync("d/large/" + i, bytes("v")));
    List<String> children = List.of("d/", "d/a", "d/a/", "d/a0", "d/b/", "d/large/", "d/z");
    assertThat(catalog.children("d/", "/")).isEqualTo(children);
    assertThat(catalog.children("", "/large")).contains("d/large", "e/1").hasSize(10);

    for (int limit = 1; limit <= children.size(); limit++) {
      List<String> paged = new ArrayList<>();
      for (Optional<String> after = Optional.of(""); after.isPresent(); ) {
        Catalog.Page page = catalog.list("d/", "/", after.get(), limit);
        assertThat(page.objects().size() + page.prefixes().size()).isLessThanOrEqualTo(limit);
        page.objects().forEach(info -> paged.add(info.name()));
        paged.addAll(page.prefixes());
        after = page.next();
      }
      assertThat(paged).containsExactlyInAnyOrderElementsOf(children);
    }
  }

  @Test
  void reservedNamesAndSegmentsNeverShowAndCannotBeWritten() {
    quorate.queue("q", Codecs.strings()).offer(LARGE + LARGE);
    driver.changeMembers(ClusterDriver.adding(driver.startSpare()));
    List<String> hidden =
        a.disk().keys().stream()
            .map(CellKey::name)
            .filter(name -> !name.equals("q"))
            .distinct()
            .toList();
    assertThat(hidden).anyMatch(ObjectNames::isReserved).anyMatch(ObjectNames::isSegment);

    assertThat(catalog.list("")).map(ObjectInfo::name).containsExactly("q");
    assertThat(catalog.children("", "\0")).containsExactly("q");
    assertThat(catalog.deletePrefix("\0", count -> {})).isZero();
    assertThat(catalog.deletePrefix("q\0", count -> {})).isZero();
    for (String name : hidden) {
      List<Runnable> calls =
          List.of(
              () -> kv.put(name, bytes("x")),
              () -> catalog.delete(name),
              () -> catalog.inspect(name));
      calls.forEach(
          call ->
              assertThatIllegalArgumentException()
                  .isThrownBy(call::run)
                  .withMessageContaining("reserved"));
    }
  }

  @Test
  void listingReadsNoNameOnWhichTheMajorityAgrees() {
    driver.fill(kv, 400);
    driver.callInBatches(200, i -> kv.deleteAsync("key/" + i));
    driver.callInBatches(200, i -> quorate.counter("key/counter " + i).addAsync(1));
    world.settle();
    List<ReplicaRequest> requests = new ArrayList<>();
    intercept(
        MessageInterceptor.observingRequests(
            (from, to, request) -> {
              if (from.equals(operator.host()) && to.equals(a.id())) {
                requests.add(request);
              }
            }));

    assertThat(operator.quorate().keyValue().list("key/")).hasSize(200);
    assertThat(requests).singleElement().returns(0, ReplicaRequest::getExchangesCount);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void listingCommitsAHalfDoneWriteBeforeItShowsIt(boolean keyIsNew) {
    SimClient writer = client(Routing.DIRECT);
    KeyValue writes = writer.quorate().keyValue();
    if (!keyIsNew) {
      writes.put("k", bytes("old"));
    }
    storeOnlyAt(writer, a);
    var unused = writes.putAsync("k", bytes("new"));
    runMillis(20);
    writer.process().kill();

    assertThat(clientWithout(c).keyValue().list(""))
        .map(KeyValue.Entry::value)
        .containsExactly(bytes("new"));
    a.crash();
    assertThat(text(kv.get("k"))).isEqualTo("new");
  }

  @OnBothRoutes
  void failedComparisonReturnsTheCurrentValue(Routing routing) {
    long version = kv.put("k", bytes("now"));
    quorate.objects(Codecs.strings()).put("o", "now");
    Quorate other = client(routing).quorate();

    assertThat(other.keyValue().compareAndSet("k", 1, bytes("x")).current())
        .contains(new Versioned(bytes("now"), version));
    assertThat(other.keyValue().withFencingToken(5).compareAndSet("k", 1, bytes("x")).current())
        .isEqualTo(kv.get("k"));
    assertThat(
            other.objects(Codecs.strings()).compareAndSet("o", 1, "x").current().map(Stored::value))
        .contains("now");
  }

  private Inspection inspect(String name) {
    return catalog.inspect(name).orElseThrow();
  }
}
