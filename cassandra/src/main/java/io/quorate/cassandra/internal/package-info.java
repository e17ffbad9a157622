/** Internal: the table, its cells, and exchanges as a series of quorum statements. */
@NullMarked
package io.quorate.cassandra.internal;

import org.jspecify.annotations.NullMarked;
