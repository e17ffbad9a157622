/**
 * Internal: the steps of a transaction on one name. {@code TransactionCommand} has them all. The
 * client's {@code TransactionCommit} puts them in order.
 */
@NullMarked
package io.quorate.construction.internal.type.transaction;

import org.jspecify.annotations.NullMarked;
