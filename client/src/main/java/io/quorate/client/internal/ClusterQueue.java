package io.quorate.client.internal;

import io.quorate.client.FifoQueue;
import io.quorate.primitives.Codec;

/** A handle on a replicated queue. */
record ClusterQueue<T>(Caller caller, Protocols protocols, String name, Codec<T> codec)
    implements FifoQueue<T> {}
