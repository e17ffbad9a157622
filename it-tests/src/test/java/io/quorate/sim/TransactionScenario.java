package io.quorate.sim;

import io.quorate.client.Routing;
import io.quorate.client.Transaction;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.pipelined.ProposalCodec;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;

/** A scenario that stops a transaction at a chosen step, by blocking its calls on one name. */
abstract class TransactionScenario extends Scenario {
  private record Block(String host, String name) {}

  private final Set<Block> blocks = new HashSet<>();

  TransactionScenario() {
    intercept(
        MessageInterceptor.rewritingRequests(
            (from, to, request) -> {
              var passed = request.toBuilder().clearExchanges();
              request.getExchangesList().stream()
                  .filter(exchange -> !blocks.contains(new Block(from, exchange.getName())))
                  .forEach(passed::addExchanges);
              return List.of(passed.build());
            }));
  }

  /** Ends the threads of transactions that are still under way. */
  @AfterEach
  void killClients() {
    world.clients().forEach(client -> client.process().kill());
  }

  /** A client that makes its own exchanges, so that they can be blocked. */
  SimClient directClient() {
    return client(Routing.DIRECT);
  }

  void block(SimClient client, String name) {
    blocks.add(new Block(client.host(), name));
  }

  void unblock(SimClient client, String name) {
    blocks.remove(new Block(client.host(), name));
  }

  /** Keeps the nodes from finishing or aborting anything on this name. */
  void blockNodes(String name) {
    world.nodes().forEach(node -> blocks.add(new Block(node.id(), name)));
  }

  /** Restarts the nodes, since they read this setting when they start. */
  void forgetTombstonesAfter(Duration grace) {
    world.conditions().tombstoneGrace = grace;
    world.nodes().forEach(SimNode::crash);
    world.nodes().forEach(SimNode::start);
    world.settle();
  }

  /** Starts a transaction that has time to sit out any block. */
  <R> CompletableFuture<R> start(SimClient client, Function<Transaction, R> function) {
    return client.spawn(
        () -> client.quorate().withTimeout(Duration.ofMinutes(5)).transact(function));
  }

  /** Lets the client's prepare of this name through, and blocks its later steps there. */
  void blockAfterPrepare(SimClient client, String name) {
    runUntil(() -> nodesWithIntentOn(name) >= 2);
    block(client, name);
    runMillis(20);
  }

  long nodesWithIntentOn(String name) {
    return proposalsOf(name).filter(cell -> ProposalCodec.marksOf(cell).intent() != null).count();
  }

  boolean isForgotten(String name) {
    return proposalsOf(name).allMatch(Cell::isEmpty);
  }

  void runUntil(BooleanSupplier condition) {
    if (!world.timeline().runUntil(condition, Duration.ofSeconds(30))) {
      throw new IllegalStateException("the scenario did not reach its next step");
    }
  }

  private Stream<Cell> proposalsOf(String name) {
    CellKey key = new CellKey(CellKind.PROPOSAL, name);
    return world.nodes().stream().map(node -> node.disk().durable(key));
  }
}
