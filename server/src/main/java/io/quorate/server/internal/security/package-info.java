/**
 * Internal: a node's certificates and tokens, and what each token permits. Read {@code
 * ServerSecurity} first. The checks themselves are made in {@code grpc.AuthInterceptor}, {@code
 * gateway.GatewayMethodBinder} and {@code session.ReplicaSession}.
 */
@NullMarked
package io.quorate.server.internal.security;

import org.jspecify.annotations.NullMarked;
