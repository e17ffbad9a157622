/**
 * Internal: runs the SDK's protocols on a Cassandra table in place of Quorate's own nodes. Read
 * {@code StatementStore} first for what Cassandra has to promise, and then {@code
 * StepwiseQuorumClient} for why that is enough.
 */
@NullMarked
package io.quorate.cassandra.internal;

import org.jspecify.annotations.NullMarked;
