package io.quorate.fuzz;

import java.io.IOException;
import java.util.List;

/**
 * A parser under test. Whatever the input, it must return or throw its own documented exception,
 * quickly and in bounded memory. A target lives in its parser's package if it needs access there.
 */
public interface FuzzTarget {
  /** Returns valid inputs, from which the fuzzer starts. */
  List<byte[]> seeds() throws IOException;

  /**
   * Returns false if the parser refused the input in its documented way. Any exception is a bug.
   */
  boolean accepts(byte[] input) throws IOException;
}
