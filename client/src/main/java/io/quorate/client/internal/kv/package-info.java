/**
 * The key-value API. Read {@code ReplicatedKeyValue} first. A watch's events pass through {@code
 * KeyWatchAdapter}, which turns states into keys and values, and then {@code WatchDispatcher},
 * which carries them to the user's listener.
 */
@NullMarked
package io.quorate.client.internal.kv;

import org.jspecify.annotations.NullMarked;
