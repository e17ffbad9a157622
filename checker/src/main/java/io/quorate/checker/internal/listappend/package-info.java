/**
 * Checks list-append histories for strict serializability, by the method of Kingsbury and Alvaro's
 * Elle. Start at {@code ListAppend}.
 *
 * <p>Each key holds a list, and no element is appended to it twice. So a read tells who wrote the
 * list and in which order, and no order has to be searched for. {@code ReadCheck} finds the reads
 * that are wrong in any order. {@code DependencyGraph} says which transaction must come before
 * which, and {@code CycleSearch} finds out whether that is possible.
 */
@NullMarked
package io.quorate.checker.internal.listappend;

import org.jspecify.annotations.NullMarked;
