package io.quorate.checker;

/** What a Jepsen history means by a {@code :fail :cas} that names no error. */
public enum FailedCas {
  /** The call did not happen, and tells nothing about the value. This is Jepsen's own meaning. */
  NOT_APPLIED,
  /** The comparison was made, and found another value. Some histories fail only if read so. */
  MISMATCH
}
