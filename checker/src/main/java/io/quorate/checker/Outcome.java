package io.quorate.checker;

/** What a caller knows about its call. */
public enum Outcome {
  /** It happened, and its output is known. A compare-and-set that answered "no" happened too. */
  OK,
  /** It certainly had no effect and never will. It tells nothing about the object. */
  FAILED,
  /** It may take effect once, at any time after its start, or never. */
  UNKNOWN
}
