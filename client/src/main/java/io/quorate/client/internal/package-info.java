/**
 * The SDK's implementation. This package only wires its parts together, and none of the packages
 * below imports it. Read {@code QuorateClient} first, and then the package {@code call}.
 *
 * <p>The packages {@code kv}, {@code object}, {@code register}, {@code classic}, {@code lock} and
 * {@code queue} each implement one part of the public API. They rest on {@code call}, {@code watch}
 * and {@code quorum}, which do no I/O. The threads and sockets are in {@code grpc}.
 */
@NullMarked
package io.quorate.client.internal;

import org.jspecify.annotations.NullMarked;
