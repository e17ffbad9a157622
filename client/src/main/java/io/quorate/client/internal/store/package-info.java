/**
 * The handles on keys, counters and users' objects. Read {@code ReplicatedCounter} first: it is the
 * smallest example of how a handle turns a method into a call. {@code TypedStore} has what keys and
 * objects share. A watch's events pass through {@code TypedWatch}, which checks their types, and
 * then {@code WatchDispatcher}, which carries them to the user's listener.
 */
@NullMarked
package io.quorate.client.internal.store;

import org.jspecify.annotations.NullMarked;
