/**
 * Internal: the replica's side of its clients' streams, with the checks of epochs and permissions,
 * and back-pressure. Read {@code ReplicaSession} first.
 */
@NullMarked
package io.quorate.server.internal.session;

import org.jspecify.annotations.NullMarked;
