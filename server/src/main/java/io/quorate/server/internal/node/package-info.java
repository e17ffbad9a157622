/**
 * Internal: starts a node's parts, connects them and stops them. Read {@code Node} first, and then
 * {@code BackgroundTasks}, which is the share of the wiring that the simulator runs too.
 */
@NullMarked
package io.quorate.server.internal.node;

import org.jspecify.annotations.NullMarked;
