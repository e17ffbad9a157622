package io.quorate.sim.run;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.checker.Verdict;
import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.FifoQueue.Claim;
import io.quorate.client.NotHeldException;
import io.quorate.client.Quorate;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.admin.AdminClient;
import io.quorate.client.internal.queue.ReplicatedQueue;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.sim.run.QueueModel.Input;
import io.quorate.sim.run.QueueModel.Kind;
import io.quorate.sim.run.QueueModel.Output;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.Timeline;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Producers and consumers on queues whose segments hold one to four items. */
final class QueueWorkload implements Workload {
  private static final long MILLI = MILLISECONDS.toNanos(1);
  private static final Duration MAX_LEASE = Duration.ofMillis(500);
  private static final Duration TIMEOUT = Duration.ofSeconds(60);

  private final World world;
  private final Timeline timeline;
  private final NamePool names;
  private final int segmentWeight;
  private final double offerShare;

  /** In runs without polls, no item at all may be lost. */
  private final double pollShare;

  private final CallHistory<Input, Output> callHistory;

  /** Recent claims, which any client may go on with, also after they have ended. */
  private final List<Input> claims = new ArrayList<>();

  private long items;

  QueueWorkload(World world) {
    this.world = world;
    this.timeline = world.timeline();
    this.names = NamePool.of(timeline, "queue/");
    this.segmentWeight = timeline.oneOf(List.of(1, 200, 200, 500));
    this.offerShare = timeline.oneOf(List.of(0.25, 0.4, 0.6));
    this.pollShare = timeline.oneOf(List.of(0.0, 0.0, 0.3, 0.9));
    this.callHistory = new CallHistory<>(timeline, new QueueModel(), QueueModel::byItem);
  }

  @Override
  public CompletableFuture<?> call(SimClient client, Quorate quorate) {
    String name = names.next();
    FifoQueue<Long> queue = queue(quorate, name);
    if (timeline.chance(offerShare)) {
      Input offer = new Input(Kind.OFFER, name, ++items, 0, 0);
      return callHistory.record(
          client, offer, queue.offerAsync(offer.item()), done -> Output.of(1));
    }
    if (timeline.chance(0.1)) {
      return size(client, quorate, name);
    }
    if (!claims.isEmpty() && timeline.chance(0.5)) {
      Input claim = timeline.oneOf(claims);
      Kind kind =
          timeline.oneOf(List.of(Kind.RENEW, Kind.RELEASE, Kind.ACKNOWLEDGE, Kind.ACKNOWLEDGE));
      if (kind != Kind.RENEW && timeline.chance(0.8)) {
        claims.remove(claim);
      }
      return use(client, quorate, new Input(kind, claim.queue(), claim.item(), claim.token(), 0));
    }
    Duration wait =
        Duration.ofNanos(timeline.chance(0.6) ? 0 : timeline.logUniform(1, 500) * MILLI);
    if (timeline.chance(pollShare)) {
      Input poll = new Input(Kind.POLL, name, 0, 0, 0);
      return callHistory.record(
          client, poll, queue.pollAsync(wait), got -> Output.of(got.orElse(0L)));
    }
    Duration lease = Duration.ofNanos(timeline.logUniform(5 * MILLI, MAX_LEASE.toNanos()));
    return claim(client, quorate, name, lease, wait);
  }

  @Override
  public CompletableFuture<?> readAll(SimClient client, Quorate quorate) {
    return names.forEach(name -> size(client, quorate, name));
  }

  @Override
  public CallHistory<Input, Output> callHistory() {
    return callHistory;
  }

  /** Lets paused clients wake up and do their late writes, and then drains every queue. */
  @Override
  public void check() {
    world.network().healAll();
    world.clients().forEach(client -> client.process().resume());
    for (SimClient late : world.clients()) {
      timeline.runUntil(
          () -> !late.process().isAlive() || !((QuorateClient) late.quorate()).hasPendingCalls(),
          TIMEOUT);
    }
    SimClient client = world.newClient();
    for (String name : names.all()) {
      drain(client, client.quorate().withTimeout(TIMEOUT), name);
      new QueueChecker(
              callHistory.calls().stream().filter(c -> c.input().queue().equals(name)).toList())
          .check();
    }
    Verdict<?, ?> verdict = callHistory.check();
    assertThat(verdict.isConsistent()).as("%s", verdict).isTrue();
    AdminClient admin = ((QuorateClient) client.quorate().withTimeout(TIMEOUT)).admin();
    for (int i = 0; i < 30 && !leftovers(admin).isEmpty(); i++) {
      timeline.runFor(Duration.ofSeconds(1));
    }
    assertThat(leftovers(admin)).as("objects that the drained queues left").isEmpty();
  }

  private List<String> leftovers(AdminClient admin) {
    return world.nodes().stream()
        .flatMap(node -> node.disk().keys().stream())
        .map(CellKey::name)
        .filter(name -> name.startsWith("queue/"))
        .distinct()
        .sorted()
        .filter(
            name -> !world.get(admin.invoke(name, Command.READ_STATE.map(ObjectState::isAbsent))))
        .toList();
  }

  private void drain(SimClient client, Quorate quorate, String name) {
    for (int tries = 3; ; tries--) {
      try {
        takeAll(client, quorate, name);
        return;
      } catch (CompletionException e) {
        // A wrong clock can trim a receipt early. That ends one call as unknown, and not the next.
        if (tries == 1 || !e.getMessage().contains("trimmed")) {
          throw e;
        }
      }
    }
  }

  private void takeAll(SimClient client, Quorate quorate, String name) {
    Duration wait = TIMEOUT.multipliedBy(2);
    for (long left = world.get(size(client, quorate, name)); left > 0; left--) {
      Claim<Long> claim = world.get(claim(client, quorate, name, TIMEOUT, wait)).orElseThrow();
      Input acknowledge = new Input(Kind.ACKNOWLEDGE, name, claim.item(), claim.token(), 0);
      assertThat(world.get(use(client, quorate, acknowledge))).isTrue();
    }
    assertThat(world.get(size(client, quorate, name))).isZero();
  }

  private CompletableFuture<Optional<Claim<Long>>> claim(
      SimClient client, Quorate quorate, String name, Duration lease, Duration wait) {
    return callHistory.record(
        client,
        new Input(Kind.CLAIM, name, 0, 0, lease.toNanos()),
        queue(quorate, name).claimAsync(lease, wait),
        got -> got.map(claim -> remember(name, claim)).orElse(Output.of(0)));
  }

  private Output remember(String name, Claim<Long> claim) {
    claims.add(new Input(Kind.CLAIM, name, claim.item(), claim.token(), 0));
    if (claims.size() > 4) {
      claims.remove(0);
    }
    return new Output(claim.item(), claim.token(), claim.deliveries());
  }

  /** Answers whether the claim was still held. */
  private CompletableFuture<Boolean> use(SimClient client, Quorate quorate, Input input) {
    FifoQueue<Long> queue = queue(quorate, input.queue());
    CompletableFuture<Void> call =
        switch (input.kind()) {
          case RENEW -> queue.renewAsync(input.token());
          case RELEASE -> queue.releaseAsync(input.token());
          default -> queue.acknowledgeAsync(input.token());
        };
    CompletableFuture<Boolean> held =
        call.thenApply(done -> true)
            .exceptionallyCompose(
                failure ->
                    CallHistory.causeOf(failure) instanceof NotHeldException
                        ? CompletableFuture.completedFuture(false)
                        : CompletableFuture.failedFuture(failure));
    return callHistory.record(client, input, held, was -> Output.of(was ? 1 : 0));
  }

  private CompletableFuture<Long> size(SimClient client, Quorate quorate, String name) {
    Input size = new Input(Kind.SIZE, name, 0, 0, 0);
    return callHistory.record(client, size, queue(quorate, name).sizeAsync(), Output::of);
  }

  private FifoQueue<Long> queue(Quorate quorate, String name) {
    return ((ReplicatedQueue<Long>) quorate.queue(name, Codecs.longs()))
        .withSegmentWeight(segmentWeight);
  }
}
