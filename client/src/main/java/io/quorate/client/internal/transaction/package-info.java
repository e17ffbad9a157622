/**
 * Transactions over several names. Read {@code TransactionRunner} first, which runs a user's
 * function until an attempt commits. {@code ReadSet} and {@code TransactionBuffer} hold an
 * attempt's reads and writes, and {@code TransactionCommit} is the protocol.
 */
@NullMarked
package io.quorate.client.internal.transaction;

import org.jspecify.annotations.NullMarked;
