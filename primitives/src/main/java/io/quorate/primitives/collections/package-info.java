/** Linearizable sets and a stack for the threads of one JVM, from one lock down to none. */
@NullMarked
package io.quorate.primitives.collections;

import org.jspecify.annotations.NullMarked;
