/**
 * Internal: the built-in types of object, each in a package of its own. {@code ObjectTypes} is
 * their registry, and {@code counter.CounterType} is the smallest to read first.
 */
@NullMarked
package io.quorate.construction.internal.type;

import org.jspecify.annotations.NullMarked;
