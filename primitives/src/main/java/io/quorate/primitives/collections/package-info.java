/**
 * Linearizable collections for the threads of one JVM. Start at {@link ListSet}, whose three
 * implementations use less and less locking. {@link TreiberStack} uses none.
 */
@NullMarked
package io.quorate.primitives.collections;

import org.jspecify.annotations.NullMarked;
