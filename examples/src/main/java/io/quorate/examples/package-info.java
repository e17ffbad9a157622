/**
 * Small programs that use the SDK, each of which takes the cluster's endpoints as its first
 * argument. Start at {@link Theatre}, which shares an object of its own type, or at {@link Recipes}
 * for locks and elections.
 */
@NullMarked
package io.quorate.examples;

import org.jspecify.annotations.NullMarked;
