/** Internal: the counter. {@code CounterType} is all of it. */
@NullMarked
package io.quorate.construction.internal.type.counter;

import org.jspecify.annotations.NullMarked;
