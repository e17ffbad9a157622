/**
 * Internal: a node's HTTP API. It turns each request into a call of one of the gateway's gRPC
 * methods, so it has no handlers, rights or admission control of its own. Read {@code
 * HttpApiServer} first, then {@code HttpConnection} for the life of a request, and {@code Router}
 * for what is served. All of it runs on the node's loop.
 */
@NullMarked
package io.quorate.server.internal.http;

import org.jspecify.annotations.NullMarked;
