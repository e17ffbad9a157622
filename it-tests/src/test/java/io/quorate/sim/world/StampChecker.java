package io.quorate.sim.world;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Checks that no stamp ever carries two different values, by looking at every proposal that is
 * sent. A history would seldom reveal such a bug.
 */
public final class StampChecker {
  private record Slot(String name, Stamp stamp) {}

  private final Map<Slot, ByteString> values = new HashMap<>();
  private final Set<Slot> conflicts = new HashSet<>();

  StampChecker() {}

  void observe(ReplicaRequest request) {
    for (ReplicaProto.Exchange exchange : request.getExchangesList()) {
      for (ReplicaProto.Step step : exchange.getStepsList()) {
        if (step.hasWrite() && step.getKind() == ReplicaProto.CellKind.CELL_KIND_PROPOSAL) {
          Slot slot = new Slot(exchange.getName(), WireCodec.decode(step.getWrite()).stamp());
          ByteString value = step.getWrite().getValue();
          if (!values.computeIfAbsent(slot, first -> value).equals(value)) {
            conflicts.add(slot);
          }
        }
      }
    }
  }

  public void check() {
    assertThat(conflicts).as("stamps with two values").isEmpty();
  }
}
