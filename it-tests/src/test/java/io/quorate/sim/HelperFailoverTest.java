package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.construction.Transition;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Takes the helper away at every step of a burst of calls, in every way. No call may fail, and each
 * has to take effect once, with the result that it is given.
 */
class HelperFailoverTest {
  /** Less than any message or sync takes, so that no step is passed over. */
  private static final long STEP_NANOS = 200_000;

  private static final long BURST_NANOS = 7_000_000;
  private static final int CALLS_EACH = 3;

  /** How the helper is lost. All but the first end after a while, and its late messages arrive. */
  enum Loss {
    KILLED,
    FROZEN,
    CUT_OFF,
    HEARS_NO_CLIENT,
    HEARD_BY_NO_CLIENT,
    HEARD_BY_ONE_CLIENT_ONLY,
    HEARS_NO_NODE,
    HEARD_BY_NO_NODE,
    /** Callers then have to do its part themselves. */
    FROZEN_AND_THE_OTHERS_DECLINE
  }

  private World world;
  private List<SimClient> clients;

  @ParameterizedTest
  @EnumSource
  void everyCallTakesEffectOnce(Loss loss) {
    for (long at = 0; at <= BURST_NANOS; at += STEP_NANOS) {
      try {
        burstAndLose(loss, at);
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("with the helper lost after " + at + " ns", e);
      }
    }
  }

  private void burstAndLose(Loss loss, long at) {
    world = World.formed(3, at);
    clients = Stream.generate(world::newClient).limit(3).toList();
    world.timeline().runFor(Duration.ofMillis(10));
    // These calls meet, so that from now on users' functions and takes go through the helper too.
    each(
            1,
            q ->
                increment(q)
                    .thenCompose(n -> queueOf(q).offerAsync(-1L))
                    .thenCompose(offered -> queueOf(q).takeAsync()))
        .forEach(world::get);
    world.timeline().schedule(at, () -> lose(loss));

    long[] nextItem = {0};
    var adds = each(CALLS_EACH, q -> q.counter("n").addAsync(1));
    var increments = each(CALLS_EACH, HelperFailoverTest::increment);
    var puts = each(CALLS_EACH, q -> q.keyValue().putAsync("k", new byte[1]));
    var creations = each(CALLS_EACH, q -> q.keyValue().compareAndSetAsync("once", 0, new byte[1]));
    var offers = each(CALLS_EACH, q -> queueOf(q).offerAsync(nextItem[0]++));
    var takes = each(1, q -> queueOf(q).takeAsync());
    var tokens =
        each(
            1,
            q ->
                q.lock("l")
                    .acquireAsync()
                    .thenCompose(
                        lease -> lease.releaseAsync().thenApply(released -> lease.token())));

    int calls = CALLS_EACH * clients.size();
    assertThat(all(adds)).containsExactlyInAnyOrderElementsOf(range(1, calls));
    assertThat(all(increments)).containsExactlyInAnyOrderElementsOf(range(clients.size(), calls));
    assertThat(all(puts)).doesNotHaveDuplicates();
    assertThat(all(creations)).filteredOn(KeyValue.CasResult::succeeded).hasSize(1);
    assertThat(all(tokens)).doesNotHaveDuplicates();
    offers.forEach(world::get);
    List<Long> items = new ArrayList<>(all(takes));
    Collections.sort(items);

    // By now the helper is back, with whatever it was doing.
    world.timeline().runFor(Duration.ofSeconds(2));
    Quorate last = world.newClient().quorate();
    assertThat(last.counter("n").get()).isEqualTo(calls);
    assertThat(world.get(increment(last))).isEqualTo(clients.size() + calls);
    assertThat(last.keyValue().get("k").orElseThrow().version())
        .isEqualTo(Collections.max(all(puts)));
    assertThat(all(creations))
        .extracting(KeyValue.CasResult::version)
        .containsOnly(last.keyValue().get("once").orElseThrow().version());
    assertThat(last.lock("l").tryAcquire()).isPresent();
    Stream.generate(queueOf(last)::poll)
        .takeWhile(Optional::isPresent)
        .forEach(item -> items.add(item.orElseThrow()));
    assertThat(items).containsExactlyInAnyOrderElementsOf(range(0, calls));
    for (int client = 0; client < clients.size(); client++) {
      assertThat(items).containsSubsequence(range((long) client * CALLS_EACH, CALLS_EACH));
    }
    world.network().stampChecker().check();
  }

  private void lose(Loss loss) {
    SimNode helper = world.node(0);
    List<String> self = List.of(helper.id());
    List<String> nodes = List.of("n2", "n3");
    List<String> callers = clients.stream().map(SimClient::host).toList();
    switch (loss) {
      case KILLED -> helper.crash();
      case FROZEN -> helper.process().pause();
      case CUT_OFF ->
          List.of(nodes, callers)
              .forEach(
                  others -> {
                    cut(self, others);
                    cut(others, self);
                  });
      case HEARS_NO_CLIENT -> cut(callers, self);
      case HEARD_BY_NO_CLIENT -> cut(self, callers);
      case HEARD_BY_ONE_CLIENT_ONLY -> cut(self, callers.subList(1, callers.size()));
      case HEARS_NO_NODE -> cut(nodes, self);
      case HEARD_BY_NO_NODE -> cut(self, nodes);
      case FROZEN_AND_THE_OTHERS_DECLINE -> {
        helper.process().pause();
        world
            .network()
            .interceptor(
                MessageInterceptor.rewritingRequests(HelperFailoverTest::unreadableToOtherHelpers));
      }
    }
    world
        .timeline()
        .schedule(
            Duration.ofMillis(1500).toNanos(),
            () -> {
              world.network().healAll();
              helper.process().resume();
            });
  }

  private static List<ReplicaRequest> unreadableToOtherHelpers(
      String from, String to, ReplicaRequest request) {
    ReplicaRequest.Builder forged = request.toBuilder();
    if (request.hasHelp() && !to.equals("n1")) {
      forged
          .getHelpBuilder()
          .getCallsBuilderList()
          .forEach(ReplicaProto.HelpCall.Builder::clearKind);
    }
    return List.of(forged.build());
  }

  private void cut(List<String> from, List<String> to) {
    from.forEach(one -> to.forEach(other -> world.network().cut(one, other)));
  }

  private <T> List<CompletableFuture<T>> each(
      int times, Function<Quorate, CompletableFuture<T>> call) {
    return clients.stream()
        .flatMap(client -> Stream.generate(() -> call.apply(client.quorate())).limit(times))
        .toList();
  }

  private <T> List<T> all(List<CompletableFuture<T>> calls) {
    return calls.stream().map(world::get).toList();
  }

  private static List<Long> range(long first, int count) {
    return LongStream.range(first, first + count).boxed().toList();
  }

  private static FifoQueue<Long> queueOf(Quorate quorate) {
    return quorate.queue("q", Codecs.longs());
  }

  private static CompletableFuture<Long> increment(Quorate quorate) {
    return quorate.object("o", 0L, Codecs.longs()).invokeAsync(n -> Transition.to(n + 1, n));
  }
}
