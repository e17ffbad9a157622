package io.quorate.client.internal;

import io.quorate.client.Coordination;

/** Hands out locks, elections and semaphores. */
abstract class ClusterCoordination implements Coordination {
  final Caller caller;
  final Protocols protocols;

  ClusterCoordination(Caller caller, Protocols protocols) {
    this.caller = caller;
    this.protocols = protocols;
  }
}
