package io.quorate.sim;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.Lease;
import io.quorate.client.Routing;
import io.quorate.client.Semaphore;
import io.quorate.construction.Transition;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Many clients on one object, each at a distance of its own, with no fault. No call may fail, no
 * lease may be lost, and the slowest client has to get a quarter of an equal share. Time is
 * simulated, so the shares are the same in every run.
 */
class FairnessTest {
  private static final Duration RUN = ofSeconds(8);
  private static final Duration NEAREST = Duration.ofNanos(100_000);
  private static final Duration FARTHEST = ofMillis(100);

  /** What each client does, over and over. */
  enum Work implements ClosedLoops.Call {
    COUNTER(client -> client.quorate().counter("x").addAsync(1)),
    KEY(client -> client.quorate().keyValue().putAsync("x", new byte[16])),
    LOCK(client -> client.quorate().lock("x").acquireAsync().thenCompose(Lease::releaseAsync)),
    QUEUE(
        client ->
            queueOf(client).offerAsync(1L).thenCompose(offered -> queueOf(client).takeAsync())),
    OBJECT(FairnessTest::increment),
    SLOW_FUNCTION(
        client -> {
          client.setUserCodeDuration(ofMillis(30));
          return increment(client);
        });

    @SuppressWarnings("ImmutableEnumChecker") // The calls have no state.
    private final ClosedLoops.Call call;

    Work(ClosedLoops.Call call) {
      this.call = call;
    }

    @Override
    public CompletableFuture<?> make(SimClient client) {
      return call.make(client);
    }
  }

  private World world;

  static Stream<Arguments> loads() {
    return Stream.of(Work.values())
        .flatMap(
            work ->
                Stream.of(0, 20)
                    .flatMap(
                        nodeMillis ->
                            Stream.of(2, 8, 32)
                                .map(clients -> Arguments.of(work, nodeMillis, clients))));
  }

  /**
   * The farthest link carries fewer than ten calls a second, one after the other. So no client asks
   * for more than that, or the nearest would raise the equal share beyond what the farthest could
   * get alone.
   */
  @ParameterizedTest(name = "{0}, nodes {1} ms apart, {2} clients")
  @MethodSource("loads")
  void slowestClientGetsAQuarterOfAnEqualShare(Work work, int nodeMillis, int clients) {
    form(nodeMillis);
    assertFair(run(spread(clients), FARTHEST, work));
  }

  /** Near clients that call as fast as they can get more done, but take little from a far one. */
  @ParameterizedTest
  @EnumSource
  void busyNearClientsLeaveAFarOneAQuarterOfWhatItGetsAlone(Work work) {
    form(2);
    SimClient far = client(FARTHEST);
    long alone = run(List.of(far), Duration.ZERO, work).get(0);
    List<SimClient> all = List.of(far, client(NEAREST), client(NEAREST), client(NEAREST));
    assertThat(run(all, Duration.ZERO, work).get(0)).isGreaterThan(alone / 4);
  }

  @ParameterizedTest
  @EnumSource
  void throughputLevelsOffAndNeverCollapses(Work work) {
    long best = 0;
    for (int clients : List.of(2, 8, 64)) {
      form(20);
      List<Long> counts =
          run(
              Stream.generate(() -> client(ofMillis(20))).limit(clients).toList(),
              Duration.ZERO,
              work);
      assertFair(counts);
      long total = counts.stream().mapToLong(count -> count).sum();
      assertThat(total).as("the calls of %d clients", clients).isGreaterThan(best * 3 / 4);
      best = Math.max(best, total);
    }
  }

  /** The second node passes their requests on to the first. */
  @ParameterizedTest
  @EnumSource
  void clientsThatCannotReachTheHelperGetTheirShare(Work work) {
    form(2);
    List<SimClient> clients = spread(8);
    clients.subList(4, 8).forEach(client -> world.network().cut(client.host(), "n1"));
    assertFair(run(clients, FARTHEST, work));
  }

  @ParameterizedTest
  @EnumSource
  void twoHelpersThatCannotReachEachOtherShareTheObject(Work work) {
    form(2);
    List<SimClient> clients = spread(8);
    clients.subList(4, 8).forEach(client -> world.network().cut(client.host(), "n1"));
    world.network().cut("n1", "n2");
    world.network().cut("n2", "n1");
    assertFair(run(clients, FARTHEST, work));
  }

  @ParameterizedTest
  @EnumSource
  void nearPollerDoesNotCostAFarHolderItsLock(Routing routing) {
    form(20);
    world.conditions().routing = routing;
    Lease lease = client(FARTHEST).quorate().lock("x", ofSeconds(2)).acquire();
    run(
        List.of(client(NEAREST)),
        ofMillis(2),
        client -> client.quorate().lock("x").tryAcquireAsync());
    assertThat(lease.isHeld()).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  void nearUserOfTheOtherPermitsDoesNotCostAFarHolderItsOwn(Routing routing) {
    form(20);
    world.conditions().routing = routing;
    Function<SimClient, Semaphore> semaphore = client -> client.quorate().semaphore("x", 4);
    Lease lease = semaphore.apply(client(FARTHEST)).acquire();
    for (int round = 0; round < 2; round++) {
      run(
          List.of(client(NEAREST)),
          ofMillis(2),
          client -> semaphore.apply(client).acquireAsync().thenCompose(Lease::releaseAsync));
    }
    assertThat(lease.isHeld()).isTrue();
  }

  @Test
  void farConsumerIsServedBesideABusyNearProducer() {
    form(20);
    ClosedLoops loops = new ClosedLoops(world, RUN);
    loops.start(client(NEAREST), ofMillis(5), client -> queueOf(client).offerAsync(1L));
    loops.start(client(FARTHEST), Duration.ZERO, client -> queueOf(client).takeAsync());
    // A take is two of its round trips and at least one between the nodes.
    assertThat(loops.counts().get(1)).isGreaterThan(RUN.toMillis() / 220 / 2);
  }

  @Test
  @Tag("slow")
  void leaderKeepsItsLeaseBesideAThousandCandidates() {
    form(20);
    List<CompletableFuture<? extends Lease>> campaigns = new ArrayList<>();
    for (int i = 0; i <= 1000; i++) {
      campaigns.add(
          client(ofMillis(20), Duration.ZERO).quorate().election("x").campaignAsync("me"));
      world.timeline().runFor(ofMillis(i == 0 ? 200 : 5));
    }
    world.timeline().runFor(ofSeconds(30));
    assertThat(campaigns.get(0).join().isHeld()).isTrue();
    assertThat(campaigns.subList(1, campaigns.size())).noneMatch(CompletableFuture::isDone);
  }

  private static FifoQueue<Long> queueOf(SimClient client) {
    return client.quorate().queue("x", Codecs.longs());
  }

  private static CompletableFuture<Long> increment(SimClient client) {
    return client
        .quorate()
        .object("x", 0L, Codecs.longs())
        .invokeAsync(n -> Transition.to(n + 1, n));
  }

  private static void assertFair(List<Long> counts) {
    double equalShare = counts.stream().mapToLong(count -> count).average().orElseThrow();
    assertThat((double) Collections.min(counts))
        .as("the least of %s", counts)
        .isPositive()
        .isGreaterThanOrEqualTo(equalShare / 4);
  }

  private void form(int nodeMillis) {
    world = new World(3, 1);
    world.conditions().minLatencyNanos = 20_000;
    world.conditions().maxLatencyNanos = 60_000;
    world.network().setDistanceBetweenNodes(ofMillis(nodeMillis));
    world.form();
  }

  /** Clients from the nearest to the farthest, each further than the last by the same factor. */
  private List<SimClient> spread(int clients) {
    double factor = Math.pow((double) FARTHEST.dividedBy(NEAREST), 1.0 / (clients - 1));
    return IntStream.range(0, clients)
        .mapToObj(i -> client(Duration.ofNanos((long) (NEAREST.toNanos() * Math.pow(factor, i)))))
        .toList();
  }

  private SimClient client(Duration distance) {
    return client(distance, distance.multipliedBy(2));
  }

  private SimClient client(Duration distance, Duration toConnect) {
    SimClient client = world.newClient();
    world.network().setDistance(client, distance);
    world.timeline().runFor(toConnect);
    return client;
  }

  private List<Long> run(List<SimClient> clients, Duration interval, ClosedLoops.Call call) {
    ClosedLoops loops = new ClosedLoops(world, RUN);
    clients.forEach(client -> loops.start(client, interval, call));
    return loops.counts();
  }
}
