/**
 * Internal: the quorate command. Its arguments, output and exit statuses are the public interface,
 * and its classes are not.
 *
 * <p>Read {@code Main} first, which lists the commands. Each is a picocli class whose name ends in
 * {@code Command}. Those that talk to a cluster extend {@code ClientCommand}, and {@code
 * GetCommand} is a short example.
 */
@NullMarked
package io.quorate.cli;

import org.jspecify.annotations.NullMarked;
