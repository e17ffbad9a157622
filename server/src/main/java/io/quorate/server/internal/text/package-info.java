/** Internal: the forms of text that the command line and the HTTP API both read. */
@NullMarked
package io.quorate.server.internal.text;

import org.jspecify.annotations.NullMarked;
