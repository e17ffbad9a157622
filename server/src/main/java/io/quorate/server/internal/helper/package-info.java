/**
 * Internal: a node as the helper of other callers, whose commands it combines and whose turns it
 * orders. Read {@code Helper} first, and then {@code TurnQueue}.
 */
@NullMarked
package io.quorate.server.internal.helper;

import org.jspecify.annotations.NullMarked;
