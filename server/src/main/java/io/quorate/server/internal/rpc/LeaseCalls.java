package io.quorate.server.internal.rpc;

import io.grpc.ServerMethodDefinition;
import java.util.List;

/** The gateway's calls on locks, elections and semaphores. */
final class LeaseCalls {
  private LeaseCalls() {}

  static List<ServerMethodDefinition<?, ?>> on(Routes routes) {
    return List.of();
  }
}
