/**
 * What clients and nodes both have to understand: messages, addresses and lists of members. Read
 * {@code WireCodec} first, and {@code VoterSet} for what counts as a majority.
 */
@NullMarked
package io.quorate.client.internal.wire;

import org.jspecify.annotations.NullMarked;
