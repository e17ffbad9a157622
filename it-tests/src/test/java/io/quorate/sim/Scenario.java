package io.quorate.sim;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.client.Quorate;
import io.quorate.client.Routing;
import io.quorate.client.Versioned;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * The base of the scripted tests: a simulated cluster of the three nodes a, b and c, with helpers
 * that bring about one exact interleaving.
 */
abstract class Scenario {
  final World world = World.formed(3, 1);
  final SimNode a = world.node(0);
  final SimNode b = world.node(1);
  final SimNode c = world.node(2);

  static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  static String text(Optional<Versioned> found) {
    return found.map(versioned -> new String(versioned.value(), UTF_8)).orElse("absent");
  }

  /** A client that is connected to every node that runs. */
  SimClient client() {
    SimClient client = world.newClient();
    world.timeline().runFor(Duration.ofMillis(5));
    return client;
  }

  /** Like {@link #client()}, whatever routing the world's other clients have. */
  SimClient client(Routing routing) {
    SimClient client = newClient(routing);
    runMillis(5);
    return client;
  }

  /** A client that cannot reach the given node, and has no helper reach it either. */
  Quorate clientWithout(SimNode node) {
    SimClient client = newClient(Routing.DIRECT);
    world.network().cut(client.host(), node.id());
    return client.quorate();
  }

  /** From now on, the values that the client itself writes reach the given node alone. */
  void storeOnlyAt(SimClient client, SimNode node) {
    intercept(
        MessageInterceptor.droppingRequests(
            (from, to, request) ->
                from.equals(client.host()) && !to.equals(node.id()) && writesValue(request)));
  }

  /** From now on, the values that the client or any helper writes reach the given node alone. */
  void storeOnlyAtEvenIfHelped(SimClient client, SimNode node) {
    intercept(
        MessageInterceptor.droppingRequests(
            (from, to, request) ->
                (from.equals(client.host()) || isNode(from))
                    && !to.equals(node.id())
                    && writesValue(request)));
  }

  /**
   * The client's next write of a value or command to a helper gets through, and from then on no
   * reply reaches it. A stream never skips a helper's answer, so after a command the links are cut.
   */
  void dropRepliesAfterNextWrite(SimClient client) {
    intercept(
        new MessageInterceptor() {
          boolean dropping;

          @Override
          public List<ReplicaRequest> request(String from, String to, ReplicaRequest request) {
            dropping |= from.equals(client.host()) && writesValue(request);
            if (from.equals(client.host()) && hasCommand(request)) {
              world.nodes().forEach(node -> world.network().cut(node.id(), client.host()));
            }
            return List.of(request);
          }

          @Override
          public List<ReplicaResponse> response(String from, String to, ReplicaResponse response) {
            return dropping && to.equals(client.host()) ? List.of() : List.of(response);
          }
        });
  }

  void intercept(MessageInterceptor interceptor) {
    world.network().interceptor(interceptor);
  }

  void heal() {
    intercept(MessageInterceptor.NONE);
    world.network().healAll();
  }

  void runMillis(long millis) {
    world.timeline().runFor(Duration.ofMillis(millis));
  }

  Duration timeOf(Runnable action) {
    long start = world.timeline().now();
    action.run();
    return Duration.ofNanos(world.timeline().now() - start);
  }

  boolean isNode(String host) {
    return world.nodes().stream().anyMatch(node -> node.id().equals(host));
  }

  private SimClient newClient(Routing routing) {
    Routing usual = world.conditions().routing;
    world.conditions().routing = routing;
    SimClient client = world.newClient();
    world.conditions().routing = usual;
    return client;
  }

  private static boolean hasCommand(ReplicaRequest request) {
    return request.getHelp().getCallsList().stream().anyMatch(call -> call.getCommandsCount() > 0);
  }

  private static boolean writesValue(ReplicaRequest request) {
    return request.getExchangesList().stream()
        .flatMap(exchange -> exchange.getStepsList().stream())
        .anyMatch(
            step -> step.hasWrite() && step.getKind() != ReplicaProto.CellKind.CELL_KIND_RACE);
  }
}
