/**
 * Internal: takes backups and restores them. All of it runs in a client, and blocks. Read {@code
 * Backup} first, and then {@code Restore}.
 */
@NullMarked
package io.quorate.cli.internal.backup;

import org.jspecify.annotations.NullMarked;
