/**
 * Internal: what all types of object have in common. Start with {@code ObjectState} and {@code
 * Operation}. {@code Command} is a built-in operation as data, and {@code ObjectType} is what the
 * rest of the system asks about a type.
 */
@NullMarked
package io.quorate.construction.internal.object;

import org.jspecify.annotations.NullMarked;
