/**
 * Internal: how a cluster forms, and how a node joins and leaves it by joint consensus. Read {@code
 * Membership} first. {@code ClusterFormation} and {@code JointConsensusRules} have the safety
 * arguments.
 */
@NullMarked
package io.quorate.server.internal.membership;

import org.jspecify.annotations.NullMarked;
