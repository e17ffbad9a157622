/**
 * Internal: a node's gRPC port, with authentication, limits on memory, and the mapping of failures
 * to statuses. Read {@code GrpcServer} first, and {@code ConnectionMemoryBudget} for how memory is
 * bounded.
 */
@NullMarked
package io.quorate.server.internal.grpc;

import org.jspecify.annotations.NullMarked;
