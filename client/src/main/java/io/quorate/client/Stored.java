package io.quorate.client;

import java.time.Instant;
import java.util.Optional;

/**
 * An object's state, and the version at which it was read.
 *
 * @param value the caller's own copy
 * @param expiresAt when the object expires, by the clock of whoever wrote or renewed it
 * @param <T> the type of the state
 */
public record Stored<T>(T value, long version, Optional<Instant> expiresAt) {}
