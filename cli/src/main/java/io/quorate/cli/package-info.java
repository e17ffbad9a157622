/** Internal: the quorate command. Its arguments, output and exit codes are the interface. */
@NullMarked
package io.quorate.cli;

import org.jspecify.annotations.NullMarked;
