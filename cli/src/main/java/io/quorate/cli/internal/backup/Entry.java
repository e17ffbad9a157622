package io.quorate.cli.internal.backup;

import io.quorate.construction.internal.queue.Segment;
import io.quorate.construction.internal.types.State;

/**
 * One thing that users stored.
 *
 * @param state for a register, only its bytes count
 */
record Entry(Kind kind, String name, State state) {
  enum Kind {
    /** An object of the pipelined construction, or the fence that a deleted key left. */
    OBJECT('o'),
    /** The state of a classic object, under its codec's type. */
    CLASSIC('c'),
    REGISTER('r'),
    /** A register of a memory. */
    MEMORY('m');

    final byte tag;

    Kind(char tag) {
      this.tag = (byte) tag;
    }
  }

  static Entry ofBytes(Kind kind, String name, byte[] value) {
    return new Entry(kind, name, new State("", value, 0));
  }

  boolean isSegment() {
    return kind == Kind.OBJECT && state.type().equals(Segment.TYPE);
  }
}
