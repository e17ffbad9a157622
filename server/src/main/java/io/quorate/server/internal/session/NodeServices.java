package io.quorate.server.internal.session;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import java.util.Optional;
import java.util.function.Consumer;

/** What sessions need from the rest of the node, beyond its replica. It is called on the loop. */
public interface NodeServices {
  /**
   * Makes a linearizable read with the node's own permissions, for a client that may not write back
   * what it reads. The result is empty if the read fails.
   */
  void readThrough(CellKind kind, String name, Consumer<Optional<Cell>> then);

  /** Takes a configuration that another node has sent. */
  void onConfigurationPushed(Configuration configuration);

  /** How far the replica is known to be behind the other members. */
  ReplicaProto.Lag lag();
}
