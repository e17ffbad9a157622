/**
 * Finds the replicas and collects answers from majorities of them, without I/O, clocks or threads.
 * All of it runs on the event loop.
 *
 * <p>Read {@code ReplicaSetClient} first. Each exchange becomes a {@code QuorumRequest}, which
 * {@code InFlightRequests} keeps until enough members have answered. It travels through one {@code
 * Outbox} and one {@code NodeConnection} for each member. {@code ClusterDiscovery} knows who the
 * members are.
 */
@NullMarked
package io.quorate.client.internal.quorum;

import org.jspecify.annotations.NullMarked;
