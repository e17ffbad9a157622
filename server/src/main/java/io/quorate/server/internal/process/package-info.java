/** Internal: nodes as child processes. */
@NullMarked
package io.quorate.server.internal.process;

import org.jspecify.annotations.NullMarked;
