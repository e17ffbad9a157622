/** Internal: the threads, clocks and gRPC streams under the SDK. */
@NullMarked
package io.quorate.client.internal.grpc;

import org.jspecify.annotations.NullMarked;
