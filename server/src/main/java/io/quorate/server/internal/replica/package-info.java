/**
 * Internal: the replica, which stores cells and keeps the higher stamp. It plays the part of a
 * Paxos acceptor, and knows no type of object. Read {@code Replica} first. {@code CellStore} is its
 * disk, and {@code NodeStatus} is where the node's other parts find it.
 */
@NullMarked
package io.quorate.server.internal.replica;

import org.jspecify.annotations.NullMarked;
