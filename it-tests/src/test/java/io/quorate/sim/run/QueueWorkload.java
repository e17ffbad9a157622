package io.quorate.sim.run;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.checker.Verdict;
import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.FifoQueue.Claim;
import io.quorate.client.NotHeldException;
import io.quorate.client.Quorate;
import io.quorate.client.internal.Client;
import io.quorate.client.internal.ClusterQueue;
import io.quorate.client.internal.Contents;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.types.State;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.sim.run.QueueModel.Act;
import io.quorate.sim.run.QueueModel.Kind;
import io.quorate.sim.run.QueueModel.Seen;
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
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final World world;
  private final Timeline timeline;
  private final Names names;
  private final int segmentWeight;
  private final double offerShare;

  /** In runs without polls, no item at all may be lost. */
  private final double pollShare;

  private final Ledger<Act, Seen> ledger;

  /** Recent claims, which any client may go on with, also after they have ended. */
  private final List<Act> claims = new ArrayList<>();

  private long items;

  QueueWorkload(World world) {
    this.world = world;
    this.timeline = world.timeline();
    this.names = Names.of(timeline, "queue/");
    this.segmentWeight = timeline.oneOf(List.of(1, 200, 200, 500));
    this.offerShare = timeline.oneOf(List.of(0.25, 0.4, 0.6));
    this.pollShare = timeline.oneOf(List.of(0.0, 0.0, 0.3, 0.9));
    this.ledger = new Ledger<>(timeline, new QueueModel(), QueueModel::byItem);
  }

  @Override
  public CompletableFuture<?> call(SimClient client, Quorate quorate) {
    String name = names.next();
    FifoQueue<Long> queue = queue(quorate, name);
    if (timeline.chance(offerShare)) {
      Act offer = new Act(Kind.OFFER, name, ++items, 0, 0);
      return ledger.record(client, offer, queue.offerAsync(offer.item()), done -> Seen.of(1));
    }
    if (timeline.chance(0.1)) {
      return size(client, quorate, name);
    }
    if (!claims.isEmpty() && timeline.chance(0.5)) {
      Act claim = timeline.oneOf(claims);
      Kind kind =
          timeline.oneOf(List.of(Kind.RENEW, Kind.RELEASE, Kind.ACKNOWLEDGE, Kind.ACKNOWLEDGE));
      if (kind != Kind.RENEW && timeline.chance(0.8)) {
        claims.remove(claim);
      }
      return use(client, quorate, new Act(kind, claim.queue(), claim.item(), claim.token(), 0));
    }
    Duration wait = Duration.ofNanos(timeline.chance(0.6) ? 0 : timeline.between(1, 500) * MILLI);
    if (timeline.chance(pollShare)) {
      Act poll = new Act(Kind.POLL, name, 0, 0, 0);
      return ledger.record(client, poll, queue.pollAsync(wait), got -> Seen.of(got.orElse(0L)));
    }
    Duration lease = Duration.ofNanos(timeline.between(5 * MILLI, MAX_LEASE.toNanos()));
    return claim(client, quorate, name, lease, wait);
  }

  @Override
  public CompletableFuture<?> readAll(SimClient client, Quorate quorate) {
    return names.forEach(name -> size(client, quorate, name));
  }

  @Override
  public Ledger<?, ?> ledger() {
    return ledger;
  }

  /** Lets paused clients wake up and do their late writes, and then drains every queue. */
  @Override
  public void check() {
    world.network().mendAll();
    world.clients().forEach(client -> client.process().resume());
    for (SimClient late : world.clients()) {
      timeline.runUntil(
          () -> !late.process().isAlive() || !((Client) late.quorate()).hasPendingCalls(),
          PATIENCE);
    }
    SimClient client = world.newClient();
    for (String name : names.all()) {
      drain(client, client.quorate().withTimeout(PATIENCE), name);
      new QueueAudit(ledger.history().stream().filter(c -> c.input().queue().equals(name)).toList())
          .check();
    }
    Verdict<?, ?> verdict = ledger.check();
    assertThat(verdict.isConsistent()).as("%s", verdict).isTrue();
    Contents contents = new Contents((Client) client.quorate().withTimeout(PATIENCE));
    for (int i = 0; i < 30 && !leftovers(contents).isEmpty(); i++) {
      timeline.runFor(Duration.ofSeconds(1));
    }
    assertThat(leftovers(contents)).as("objects that the drained queues left").isEmpty();
  }

  private List<String> leftovers(Contents contents) {
    return world.nodes().stream()
        .flatMap(node -> node.disk().keys().stream())
        .map(CellKey::name)
        .filter(name -> name.startsWith("queue/"))
        .distinct()
        .sorted()
        .filter(name -> !world.get(contents.invoke(name, Operation.reading(State::isAbsent))))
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
    Duration wait = PATIENCE.multipliedBy(2);
    for (long left = world.get(size(client, quorate, name)); left > 0; left--) {
      Claim<Long> claim = world.get(claim(client, quorate, name, PATIENCE, wait)).orElseThrow();
      Act acknowledge = new Act(Kind.ACKNOWLEDGE, name, claim.item(), claim.token(), 0);
      assertThat(world.get(use(client, quorate, acknowledge))).isTrue();
    }
    assertThat(world.get(size(client, quorate, name))).isZero();
  }

  private CompletableFuture<Optional<Claim<Long>>> claim(
      SimClient client, Quorate quorate, String name, Duration lease, Duration wait) {
    return ledger.record(
        client,
        new Act(Kind.CLAIM, name, 0, 0, lease.toNanos()),
        queue(quorate, name).claimAsync(lease, wait),
        got -> got.map(claim -> remember(name, claim)).orElse(Seen.of(0)));
  }

  private Seen remember(String name, Claim<Long> claim) {
    claims.add(new Act(Kind.CLAIM, name, claim.item(), claim.token(), 0));
    if (claims.size() > 4) {
      claims.remove(0);
    }
    return new Seen(claim.item(), claim.token(), claim.deliveries());
  }

  /** Answers whether the claim was still held. */
  private CompletableFuture<Boolean> use(SimClient client, Quorate quorate, Act act) {
    FifoQueue<Long> queue = queue(quorate, act.queue());
    CompletableFuture<Void> call =
        switch (act.kind()) {
          case RENEW -> queue.renewAsync(act.token());
          case RELEASE -> queue.releaseAsync(act.token());
          default -> queue.acknowledgeAsync(act.token());
        };
    CompletableFuture<Boolean> held =
        call.thenApply(done -> true)
            .exceptionallyCompose(
                failure ->
                    Ledger.causeOf(failure) instanceof NotHeldException
                        ? CompletableFuture.completedFuture(false)
                        : CompletableFuture.failedFuture(failure));
    return ledger.record(client, act, held, was -> Seen.of(was ? 1 : 0));
  }

  private CompletableFuture<Long> size(SimClient client, Quorate quorate, String name) {
    Act size = new Act(Kind.SIZE, name, 0, 0, 0);
    return ledger.record(client, size, queue(quorate, name).sizeAsync(), Seen::of);
  }

  private FifoQueue<Long> queue(Quorate quorate, String name) {
    return ((ClusterQueue<Long>) quorate.queue(name, Codecs.longs()))
        .withSegmentWeight(segmentWeight);
  }
}
