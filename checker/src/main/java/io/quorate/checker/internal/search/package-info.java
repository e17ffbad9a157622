/** The search for an order of the calls that a model accepts. */
@NullMarked
package io.quorate.checker.internal.search;

import org.jspecify.annotations.NullMarked;
