package io.quorate.bench.workload;

import io.quorate.client.Versioned;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What one key must hold, going by the answers so far.
 *
 * <p>A {@code minVersion} is the version that had been acknowledged when a call began. The methods
 * that judge an answer return a few words on what is wrong with it, or null if it is right.
 */
final class TrackedKey {
  final String name;
  private long version;
  private byte @Nullable [] value;
  private int writes;
  private int acknowledged;
  private boolean written;

  TrackedKey(String name) {
    this.name = name;
  }

  synchronized long version() {
    return version;
  }

  synchronized int writes() {
    return writes;
  }

  synchronized int beginWrite() {
    written = true;
    return writes++;
  }

  synchronized boolean takeWritten() {
    boolean was = written;
    written = false;
    return was;
  }

  synchronized @Nullable String acknowledge(long at, byte[] writtenValue, long minVersion) {
    acknowledged++;
    if (at <= minVersion || at == version) {
      return "was written at version " + at + " after version " + version;
    }
    if (at > version) {
      version = at;
      value = writtenValue;
    }
    return null;
  }

  synchronized @Nullable String checkRead(Optional<Versioned> found, long minVersion) {
    if (found.isEmpty()) {
      return "is missing";
    }
    long at = found.get().version();
    if (at < minVersion) {
      return "was read at version " + at + " after version " + minVersion;
    }
    return at == version && !Arrays.equals(found.get().value(), value)
        ? "holds another value than was written"
        : null;
  }

  /**
   * Judges a read that was made with no call in flight. Only a write that failed, and so may have
   * been applied, can explain a later version than the last one acknowledged.
   */
  synchronized @Nullable String checkFinalRead(Optional<Versioned> found) {
    return found.isPresent() && found.get().version() > version && acknowledged == writes
        ? "is at version " + found.get().version() + ", which nobody wrote"
        : checkRead(found, version);
  }
}
