/** Internal: nodes as child processes. */
@NullMarked
package io.quorate.bench.process;

import org.jspecify.annotations.NullMarked;
