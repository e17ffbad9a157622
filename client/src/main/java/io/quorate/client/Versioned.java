package io.quorate.client;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A value, and the version at which it was read.
 *
 * @param value the caller's own copy
 */
@SuppressWarnings("ArrayRecordComponent") // Equality is by content, below.
public record Versioned(byte[] value, long version) {
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Versioned that
        && version == that.version
        && Arrays.equals(value, that.value);
  }

  @Override
  public int hashCode() {
    return 31 * Long.hashCode(version) + Arrays.hashCode(value);
  }

  @Override
  public String toString() {
    return value.length + " bytes at version " + version;
  }
}
