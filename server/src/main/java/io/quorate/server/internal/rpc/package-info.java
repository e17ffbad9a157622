/** Internal: a node's gRPC services. */
@NullMarked
package io.quorate.server.internal.rpc;

import org.jspecify.annotations.NullMarked;
