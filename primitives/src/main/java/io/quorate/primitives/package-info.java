/** Read/write registers: the only shared memory that the algorithms assume. */
@NullMarked
package io.quorate.primitives;

import org.jspecify.annotations.NullMarked;
