package io.quorate.server.internal.rpc;

import io.grpc.ServerMethodDefinition;
import java.util.List;

/** The gateway's calls on queues. */
final class QueueCalls {
  private QueueCalls() {}

  static List<ServerMethodDefinition<?, ?>> on(Routes routes) {
    return List.of();
  }
}
