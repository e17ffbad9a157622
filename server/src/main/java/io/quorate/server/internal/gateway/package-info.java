/**
 * Internal: the public gRPC API, for clients in other languages. Each handler turns a request into
 * a call of the Java SDK, which runs inside the node. Read {@code GatewayMethodBinder} first, and
 * then {@code CounterHandlers} as the smallest example.
 */
@NullMarked
package io.quorate.server.internal.gateway;

import org.jspecify.annotations.NullMarked;
