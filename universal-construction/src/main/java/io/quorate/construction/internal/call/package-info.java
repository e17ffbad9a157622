/**
 * Internal: one call from its start to its outcome. Start with {@code Outcome}, the ways in which a
 * call can end, and then {@code PendingCall}, which knows whether it may have taken effect.
 */
@NullMarked
package io.quorate.construction.internal.call;

import org.jspecify.annotations.NullMarked;
