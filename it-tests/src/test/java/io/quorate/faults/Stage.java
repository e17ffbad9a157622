package io.quorate.faults;

import io.quorate.faults.Links.Side;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.ToLongFunction;

/** A cluster with its clients at work, as a fault finds it. */
final class Stage implements AutoCloseable {
  private static final Duration TIMEOUT = Duration.ofMillis(1500);
  private static final int CALLS_OF_PROGRESS = 15;

  final Rig rig;
  final Links links;
  final Random random;
  final Actor left;
  final Actor right;
  final List<Actor> gateways;
  private final List<Load> loads = new ArrayList<>();

  /** How much longer than necessary a fault may last. */
  private final Duration linger;

  Stage(Rig rig, Links links, Journal journal, Random random, Duration linger) {
    this.rig = rig;
    this.links = links;
    this.random = random;
    this.linger = linger;
    left = new Actor("left", sdk(Side.LEFT), journal);
    right = new Actor("right", sdk(Side.RIGHT), journal);
    gateways =
        rig.all()
            .mapToObj(
                n ->
                    new Actor(
                        rig.nodes.id(n),
                        new GatewayDoor(rig.nodes.listenAddress(n), TIMEOUT),
                        journal))
            .toList();
    // Two more share the SDK clients of the first two, so that calls combine.
    List<Actor> actors = everyone();
    actors.add(new Actor("left too", left.door(), journal));
    actors.add(new Actor("right too", right.door(), journal));
    for (Actor actor : actors) {
      Random own = new Random(random.nextLong());
      loads.add(new Load(actor.name(), () -> actor.step(own)));
    }
  }

  List<Actor> everyone() {
    List<Actor> all = new ArrayList<>(List.of(left, right));
    all.addAll(gateways);
    return all;
  }

  List<Actor> everyoneBut(Actor excused) {
    return everyone().stream().filter(actor -> !actor.equals(excused)).toList();
  }

  List<Integer> shuffledNodes() {
    List<Integer> nodes = new ArrayList<>(rig.all().boxed().toList());
    Collections.shuffle(nodes, random);
    return nodes;
  }

  /** Shows that the cluster works for these clients as things stand. */
  void expectProgress(List<Actor> actors) {
    expect(actors, Actor::successes, CALLS_OF_PROGRESS, "goes on");
  }

  /** Shows that the fault has hit these clients. */
  void expectErrors(List<Actor> actors) {
    expect(actors, Actor::errors, 1, "gets an error");
  }

  @Override
  public void close() {
    try {
      loads.forEach(Load::stop);
      loads.forEach(Load::close);
    } finally {
      everyone().forEach(actor -> actor.door().close());
    }
  }

  private void expect(List<Actor> actors, ToLongFunction<Actor> count, int more, String what) {
    long[] before = actors.stream().mapToLong(count).toArray();
    for (int i = 0; i < actors.size(); i++) {
      Actor actor = actors.get(i);
      long goal = before[i] + more;
      Await.until(
          "client " + actor.name() + " " + what,
          () -> {
            loads.forEach(Load::rethrow);
            return count.applyAsLong(actor) >= goal;
          });
    }
    // Mostly briefly, and now and then for longer than a client waits for a silent node.
    Await.pause(Duration.ofNanos((long) (linger.toNanos() * Math.pow(random.nextDouble(), 6))));
  }

  private Door sdk(Side side) {
    return new SdkDoor(links.connectFrom(side).withTimeout(TIMEOUT));
  }
}
