package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Codecs;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.QuorumReply;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.object.BinaryReader;
import io.quorate.construction.internal.object.Lifetime;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimClient;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/**
 * A client writes absurd cells under its own prefix. Gateways and the nodes' maintenance then work
 * on those cells with all rights, over streams that serve everybody. Nothing that the client wrote
 * may make them harm other names.
 */
class FaultyWriterTest extends Scenario {
  private static final long[] EXTREME_NUMBERS = {
    Long.MIN_VALUE,
    -1,
    0,
    1,
    Ticket.MAX_ROUND / 2,
    Ticket.MAX_ROUND - 1,
    Ticket.MAX_ROUND,
    Long.MAX_VALUE
  };

  private final Random random = new Random(1);
  private final SimClient forger = client();
  private final Quorate gateway = client().quorate().withTimeout(Duration.ofMillis(100));
  private final List<Function<String, CompletableFuture<?>>> uses =
      List.of(
          name -> gateway.keyValue().putAsync(name, bytes("value")),
          name -> gateway.keyValue().withTtl(Duration.ofSeconds(9)).putAsync(name, bytes("value")),
          name -> gateway.counter(name).addAsync(1),
          name -> gateway.lock(name).tryAcquireAsync(Duration.ofMillis(50)),
          name -> gateway.semaphore(name, 2).tryAcquireAsync(),
          name -> gateway.election(name).campaignAsync("me", Duration.ofMillis(50)),
          name ->
              gateway
                  .queue(name, Codecs.strings())
                  .offerAsync("item")
                  .thenCompose(
                      offered ->
                          gateway.queue(name, Codecs.strings()).claimAsync(Duration.ofSeconds(9))),
          name -> gateway.keyValue().deleteAsync(name));

  /**
   * The names outside the faulty client's prefix that anybody wrote, and the errors of exchanges
   * that would end a stream.
   */
  private final Set<String> violations = new TreeSet<>();

  private final Map<String, Integer> exchanges = new TreeMap<>();

  @Test
  void harmsNothingOutsideItsPrefix() {
    long version = gateway.keyValue().put("theirs", bytes("kept"));
    runMillis(1000);
    world.network().interceptor(new RequestAuditor());
    for (int i = 0; i < 400; i++) {
      String name = "mine/" + i;
      var use = uses.get(i % uses.size());
      world.await(use.apply(name));
      forge(name);
      world.await(use.apply(name));
      world.await(gateway.keyValue().getAsync(name));
    }
    gateway.close();
    runMillis(180_000); // Long enough for purges and expiries.
    exchanges.clear();
    runMillis(60_000);
    assertThat(exchanges)
        .as("what nodes still send in a minute")
        .allSatisfy((name, count) -> assertThat(count).as(name).isLessThan(60));
    heal();
    assertThat(violations).isEmpty();

    long now = forger.process().wallMicros();
    assertThat(send("fresh", new Step.Read(CellKind.RACE)).highestFloor())
        .as("the floor")
        .isBetween(1L, now);
    KeyValue keys = client().quorate().keyValue();
    assertThat(keys.get("theirs").orElseThrow().version()).isEqualTo(version);
    assertThat(keys.put("fresh", bytes("new"))).isBetween(now, now + 1_000_000);
  }

  private void forge(String name) {
    Cell real = send(name, new Step.Read(CellKind.PROPOSAL)).highest(0);
    long round = random.nextBoolean() ? real.ticket().round() + 1 : clamp(saneOrExtreme(0));
    Ticket ticket = new Ticket(round, saneOrExtreme(7), Math.max(0, saneOrExtreme(7)));
    Stamp stamp = new Stamp(ticket, Math.max(0, saneOrExtreme(1)));
    send(name, new Step.Write(CellKind.PROPOSAL, new Cell(stamp, corrupt(real.value()))));
    // A higher race makes even a reader enter, and propose the state that it found.
    Ticket race = new Ticket(clamp(saneOrExtreme(round + 1)), 7, 7);
    send(name, new Step.Write(CellKind.RACE, Cell.race(race)));
  }

  private byte[] corrupt(byte[] real) {
    if (real.length == 0) {
      return new byte[] {42};
    }
    BinaryReader in = StateHeader.readerOf(real);
    StateHeader was = StateHeader.read(in);
    StateHeader header =
        new StateHeader(
            random.nextInt(3) == 0 ? "" : was.type(),
            saneOrExtreme(was.version()),
            saneOrExtreme(0),
            Lifetime.until(saneOrExtreme(was.lifetime().expiresAt())),
            random.nextInt(8) == 0);
    byte[] rest = in.getBytes(in.remaining());
    ByteBuffer out = ByteBuffer.wrap(header.write(rest.length).put(rest).toBytes());
    int body = out.limit() - rest.length;
    if (random.nextBoolean()) {
      out.putLong(random.nextInt(body, out.limit() - Long.BYTES + 1), saneOrExtreme(0));
    }
    int length =
        switch (random.nextInt(40)) {
          case 0 -> Limits.MAX_CELL_BYTES;
          case 1, 2, 3 -> random.nextInt(out.limit());
          default -> out.limit();
        };
    byte[] bytes = new byte[length];
    out.get(0, bytes, 0, Math.min(length, out.limit()));
    return bytes;
  }

  private long saneOrExtreme(long sane) {
    return random.nextBoolean() ? sane : EXTREME_NUMBERS[random.nextInt(EXTREME_NUMBERS.length)];
  }

  private static long clamp(long round) {
    return Math.max(1, Math.min(round, Ticket.MAX_ROUND));
  }

  private QuorumReply send(String name, Step step) {
    CompletableFuture<QuorumReply> replies = new CompletableFuture<>();
    ReplicaSetClient replicas = ((QuorateClient) forger.quorate()).context().replicas();
    forger
        .process()
        .execute(() -> replicas.send(Exchange.of(name, step), replies::complete, violations::add));
    return world.get(replies);
  }

  private final class RequestAuditor implements MessageInterceptor {
    @Override
    public List<ReplicaRequest> request(String from, String to, ReplicaRequest request) {
      for (var message : request.getExchangesList()) {
        exchanges.merge(message.getName(), 1, Integer::sum);
        try {
          if (WireCodec.decode(message).writes() && !message.getName().startsWith("mine/")) {
            violations.add(message.getName());
          }
        } catch (IllegalArgumentException e) {
          violations.add(e.getMessage());
        }
      }
      return List.of(request);
    }
  }
}
