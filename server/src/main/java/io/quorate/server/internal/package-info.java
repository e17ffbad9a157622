/**
 * Internal: a node. Start at {@code node.Node}, which wires the other packages together.
 *
 * <p>A client's request arrives through {@code grpc}, and goes either to a {@code session} with the
 * {@code replica}, or to the {@code gateway}. The packages {@code replica}, {@code session}, {@code
 * watch}, {@code membership}, {@code repair} and {@code maintenance} are state machines without
 * I/O, clocks or threads, so the simulator runs them as they are.
 */
@NullMarked
package io.quorate.server.internal;

import org.jspecify.annotations.NullMarked;
