/** Internal: the data directory, and the cells on RocksDB. */
@NullMarked
package io.quorate.server.internal.storage;

import org.jspecify.annotations.NullMarked;
