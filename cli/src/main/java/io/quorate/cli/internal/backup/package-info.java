/** Internal: backups, their files, and restoring them. All of it runs in a client, and blocks. */
@NullMarked
package io.quorate.cli.internal.backup;

import org.jspecify.annotations.NullMarked;
