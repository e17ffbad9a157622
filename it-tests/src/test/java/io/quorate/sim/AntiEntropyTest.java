package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Codecs;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.sim.world.MessageInterceptor;
import org.junit.jupiter.api.Test;

/** How a node catches up on writes that it missed, and what that costs. */
class AntiEntropyTest extends Scenario {
  private final ClusterDriver cluster = new ClusterDriver(world);
  private final KeyValue keys = client().quorate().keyValue();
  private long bytesToAndFromC;

  @Test
  void trafficFollowsWhatWasMissed() {
    cluster.callInBatches(20_000, i -> keys.putAsync("key/" + i, new byte[256]));
    long none = trafficAfterMissing(0);
    long few = trafficAfterMissing(20);
    long many = trafficAfterMissing(2000);

    long all = 20_000 * 256;
    assertThat(none).isLessThan(all / 500);
    assertThat(few).isLessThan(all / 50);
    assertThat(many).isBetween(2000 * 256L, all / 3);
  }

  @Test
  void catchesUpAtABoundedRateAndShowsItsLag() {
    c.crash();
    cluster.fill(keys, 10_000);
    c.start();

    runMillis(500);
    assertThat(ClusterDriver.proposalsOn(c, "key/")).isBetween(1000L, 5200L);
    assertThat(c.lag().getCells()).isBetween(4000L, 9000L);
    runMillis(1000);
    assertThat(ClusterDriver.proposalsOn(c, "key/")).isEqualTo(10_000);
    assertThat(c.lag().getCells()).isZero();
    assertThat(c.lag().getComparing()).isFalse();
  }

  @Test
  void writesThatOneClientCouldNotDeliverAreFoundToo() {
    world.settle();
    Quorate quorate = clientWithout(c);
    quorate.keyValue().put("k", bytes("v"));
    quorate.register("r", 0L, Codecs.longs()).write(7L);
    runMillis(31_000);
    assertThat(c.disk().keys()).contains(proposal("k"), new CellKey(CellKind.REGISTER, "r"));
  }

  @Test
  void objectUnderTheFloorComesBackThroughTheMajority() {
    c.crash();
    keys.put("old", bytes("v"));
    runMillis(1000);
    c.disk().setFloor(a.process().wallMicros() - 1000);
    c.start();
    world.settle();

    Cell repaired = c.disk().durable(proposal("old"));
    assertThat(repaired.ticket().round()).isGreaterThan(c.disk().floor());
    assertThat(text(keys.get("old"))).isEqualTo("v");
  }

  private long trafficAfterMissing(int writes) {
    // A helper's writes reach the third node a few milliseconds after the majority.
    runMillis(100);
    c.crash();
    cluster.callInBatches(
        writes, i -> keys.putAsync("key/" + i * (20_000 / writes), new byte[256]));
    bytesToAndFromC = 0;
    intercept(
        MessageInterceptor.observing(
            (from, to, message) -> {
              boolean ofC =
                  message instanceof ReplicaRequest ? from.equals(c.id()) : to.equals(c.id());
              bytesToAndFromC += ofC ? message.getSerializedSize() : 0;
            }));
    c.start();
    runMillis(2000);
    assertThat(c.lag().getFetched()).isEqualTo(writes);
    return bytesToAndFromC;
  }

  private static CellKey proposal(String name) {
    return new CellKey(CellKind.PROPOSAL, name);
  }
}
