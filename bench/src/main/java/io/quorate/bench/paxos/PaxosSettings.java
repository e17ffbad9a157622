package io.quorate.bench.paxos;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.internal.wire.WireCodec;

/**
 * The settings that a cluster shares. None of them affects safety.
 *
 * @param heartbeatNanos how often a leader sends a heartbeat, and a candidate asks again
 * @param electionTimeoutNanos how long a leader must have been silent before it may be replaced
 * @param window how many slots a leader proposes beyond the last one chosen
 * @param messageBytes the size at which a batch or a message is full
 * @param checkpointBytes the most log that is applied between two checkpoints
 * @param keptLogBytes how much log stays in memory for members that fall behind
 * @param sessions how many clients' results are remembered
 */
record PaxosSettings(
    long heartbeatNanos,
    long electionTimeoutNanos,
    int window,
    int messageBytes,
    long checkpointBytes,
    long keptLogBytes,
    int sessions) {
  static final PaxosSettings DEFAULT =
      new PaxosSettings(
          MILLISECONDS.toNanos(50),
          MILLISECONDS.toNanos(300),
          8,
          WireCodec.TARGET_MESSAGE_BYTES,
          8 << 20,
          16 << 20,
          1024);

  /** The election timeout, in heartbeats. */
  long electionTimeoutTicks() {
    return electionTimeoutNanos / heartbeatNanos;
  }
}
