package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.KeyValue;
import io.quorate.client.Lease;
import io.quorate.client.Quorate;
import io.quorate.client.UnavailableException;
import io.quorate.sim.world.SimNode;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A node of the first release cannot read a transaction's marks, or a key's lease. */
class OutdatedMemberTest extends Scenario {
  @Test
  void transactionsAndBoundKeysAreRefusedUntilAllMembersAreUpgraded() {
    restart(c, false);
    Quorate quorate = client().quorate();
    KeyValue kv = quorate.keyValue();
    Lease lease = quorate.lock("lock").acquire();
    List<Runnable> calls =
        List.of(
            () -> quorate.transact(tx -> tx.counter("a").add(1) + tx.counter("b").add(1)),
            () -> kv.withLease(lease).put("bound", bytes("x")));

    for (Runnable call : calls) {
      assertThatThrownBy(call::run)
          .isInstanceOf(UnavailableException.class)
          .hasMessageContaining("needs all members upgraded");
    }
    assertThat(quorate.counter("a").get()).isZero();
    assertThat(kv.get("bound")).isEmpty();

    restart(c, true);
    calls.forEach(Runnable::run);
    assertThat(quorate.counter("a").get()).isOne();
    assertThat(kv.get("bound")).isPresent();
  }

  private void restart(SimNode node, boolean upgraded) {
    node.crash();
    node.setHasHelper(upgraded);
    node.start();
    runMillis(3000);
  }
}
