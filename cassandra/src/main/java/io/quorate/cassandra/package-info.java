/** Quorate's objects, with their cells in Apache Cassandra. Start at {@link CassandraQuorate}. */
@NullMarked
package io.quorate.cassandra;

import org.jspecify.annotations.NullMarked;
