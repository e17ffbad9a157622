/**
 * Internal: copies cells from other members, for a member that has missed writes and for one that
 * is joining. Read {@code AntiEntropy} first.
 */
@NullMarked
package io.quorate.server.internal.repair;

import org.jspecify.annotations.NullMarked;
