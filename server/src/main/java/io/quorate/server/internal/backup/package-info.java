/** Internal: backups, their files, and restoring them. All of it runs in a client, and blocks. */
@NullMarked
package io.quorate.server.internal.backup;

import org.jspecify.annotations.NullMarked;
