package io.quorate.client;

import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A value, and the version at which it was read.
 *
 * @param value the caller's own copy
 * @param expiresAt when the key expires, by the clock of whoever wrote or renewed it
 */
@SuppressWarnings("ArrayRecordComponent") // Equality is by content, below.
public record Versioned(byte[] value, long version, Optional<Instant> expiresAt) {
  /** A value that does not expire. */
  public Versioned(byte[] value, long version) {
    this(value, version, Optional.empty());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Versioned that
        && version == that.version
        && expiresAt.equals(that.expiresAt)
        && Arrays.equals(value, that.value);
  }

  @Override
  public int hashCode() {
    return 31 * Long.hashCode(version) + Arrays.hashCode(value);
  }

  @Override
  public String toString() {
    return value.length
        + " bytes at version "
        + version
        + expiresAt.map(time -> ", until " + time).orElse("");
  }
}
