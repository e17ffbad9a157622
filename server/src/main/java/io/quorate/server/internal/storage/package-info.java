/**
 * Internal: the data directory, and the cells in RocksDB. Read {@code StorageManager} first for the
 * threads and for what happens when the disk fails, and then {@code RocksCellStore}.
 */
@NullMarked
package io.quorate.server.internal.storage;

import org.jspecify.annotations.NullMarked;
