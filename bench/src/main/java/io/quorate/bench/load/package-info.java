/** Generates load, and measures it. */
@NullMarked
package io.quorate.bench.load;

import org.jspecify.annotations.NullMarked;
