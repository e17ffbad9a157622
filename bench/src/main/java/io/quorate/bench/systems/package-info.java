/** How each system is started and called. */
@NullMarked
package io.quorate.bench.systems;

import org.jspecify.annotations.NullMarked;
