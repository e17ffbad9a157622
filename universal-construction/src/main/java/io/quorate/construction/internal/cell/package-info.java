/** Internal: cells, the exchanges on them, and what a protocol needs from its surroundings. */
@NullMarked
package io.quorate.construction.internal.cell;

import org.jspecify.annotations.NullMarked;
