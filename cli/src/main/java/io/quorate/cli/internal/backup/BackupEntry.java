package io.quorate.cli.internal.backup;

import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ObjectType;
import io.quorate.construction.internal.type.ObjectTypes;

/**
 * One object or register in a backup.
 *
 * @param state for a register, only its bytes count
 */
record BackupEntry(Kind kind, String name, ObjectState state) {
  enum Kind {
    /** An object of the pipelined construction, or the fence that a deleted key left. */
    OBJECT('o'),
    /** The state of a classic object, under its codec's type. Only the first release writes it. */
    CLASSIC('c'),
    REGISTER('r'),
    /** A register of a memory or of a classic object. */
    MEMORY('m');

    final byte tag;

    Kind(char tag) {
      this.tag = (byte) tag;
    }
  }

  static BackupEntry ofBytes(Kind kind, String name, byte[] value) {
    return new BackupEntry(kind, name, new ObjectState("", value, 0));
  }

  boolean isSegment() {
    return kind == Kind.OBJECT && ObjectTypes.of(state).layout() == ObjectType.Layout.PART;
  }
}
