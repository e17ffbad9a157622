/** Internal: a node's gRPC services. */
@NullMarked
package io.quorate.server.internal.grpc;

import org.jspecify.annotations.NullMarked;
