/**
 * The real threads, clocks and gRPC streams under the SDK, which the simulator replaces. Read
 * {@code GrpcClientRuntime} first, and then {@code NettyLoop}.
 */
@NullMarked
package io.quorate.client.internal.grpc;

import org.jspecify.annotations.NullMarked;
