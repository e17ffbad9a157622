package io.quorate.primitives.explorer;

import io.quorate.primitives.Codec;
import io.quorate.primitives.RegisterCodecs;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;

/**
 * Numbers registers and values, so that the contents of a whole memory are one array that is quick
 * to compare. In it 0 stands for the initial value, and there are no zeros at the end.
 */
final class MemoryEncoding {
  static final int[] UNWRITTEN = {};

  /** A register, and the number of its initial value. */
  record Cell(String name, int index, int initial) {}

  private final Interner<String> names = new Interner<>();
  private final Interner<Object> values = new Interner<>();

  MemoryEncoding() {
    values.number(new Object()); // Keeps 0 free.
  }

  Cell cell(String name, Object initial) {
    return new Cell(name, names.number(name), number(initial));
  }

  int number(Object value) {
    return values.number(value);
  }

  /** Numbers a value. If it is new, checks that it would also survive on a cluster. */
  <T> int number(T value, Codec<T> codec) {
    int unused = values.size();
    int number = number(value);
    if (number == unused
        && !codec.type().contains(RegisterCodecs.localOnly().type())
        && !value.equals(codec.decode(codec.encode(value)))) {
      throw new IllegalStateException("the codec " + codec.type() + " does not restore " + value);
    }
    return number;
  }

  Object value(int number) {
    return values.value(number);
  }

  static int read(int[] memory, Cell cell) {
    boolean written = cell.index < memory.length && memory[cell.index] != 0;
    return written ? memory[cell.index] : cell.initial;
  }

  /** Returns the contents after a write: the same array if nothing changes, otherwise a copy. */
  static int[] write(int[] memory, Cell cell, int value) {
    if (read(memory, cell) == value) {
      return memory;
    }
    int[] after = Arrays.copyOf(memory, Math.max(memory.length, cell.index + 1));
    after[cell.index] = value == cell.initial ? 0 : value;
    int length = after.length;
    while (length > 0 && after[length - 1] == 0) {
      length--;
    }
    return length == after.length ? after : Arrays.copyOf(after, length);
  }

  Map<String, Object> describe(int[] memory) {
    Map<String, Object> contents = new TreeMap<>();
    for (int index = 0; index < memory.length; index++) {
      if (memory[index] != 0) {
        contents.put(names.value(index), value(memory[index]));
      }
    }
    return contents;
  }
}
