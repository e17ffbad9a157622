package io.quorate.server.internal.health;

import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import org.jspecify.annotations.Nullable;

/**
 * What a node's loop last saw, for other threads to read.
 *
 * @param takenAt on the loop's clock
 * @param node with its lag
 * @param diskFailure why the disk is out of service, if it is
 * @param hasMajority whether a majority of the node's epoch is in reach, and its own vote too
 */
public record HealthSnapshot(
    long takenAt, NodeInfo node, @Nullable String diskFailure, boolean hasMajority) {}
