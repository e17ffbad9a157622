package io.quorate.sim.world;

import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import java.util.List;

/** Sees each message as it is sent, and says what travels in its place. */
public interface Tap {
  Tap NONE = new Tap() {};

  default List<ReplicaRequest> request(String from, String to, ReplicaRequest request) {
    return List.of(request);
  }

  /** Sees replies only, and not a node's descriptions of itself. */
  default List<ReplicaResponse> response(String from, String to, ReplicaResponse response) {
    return List.of(response);
  }
}
