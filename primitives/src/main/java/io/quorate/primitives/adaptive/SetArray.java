package io.quorate.primitives.adaptive;

import static io.quorate.primitives.RegisterCodecs.LONG;
import static io.quorate.primitives.RegisterCodecs.pair;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterArray;
import io.quorate.primitives.RegisterCodecs;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * An unbounded array of sets that can be read atomically: the paper's A1 and A3.
 *
 * <p>Invariant: the cells in use have no gap, because no set written is empty and each writer picks
 * the lowest stale cell. So a collect may stop at the first empty one.
 */
final class SetArray<V> {
  /**
   * Identifies one write. Comparing the sets alone would miss a set that was overwritten and then
   * written again.
   */
  record Tag(long writer, long serial) {}

  private record Cell<V>(Tag tag, Set<V> values) {}

  /** The cells in use, as they all were at one instant. */
  record View<V>(List<Set<V>> sets) {
    Set<V> unionWith(Set<V> known) {
      Set<V> union = new HashSet<>(known);
      sets.forEach(union::addAll);
      return Set.copyOf(union);
    }

    /** Returns the lowest of the first {@code count} cells that does not hold {@code known}. */
    OptionalInt lowestStale(Set<V> known, int count) {
      return IntStream.range(0, count)
          .filter(i -> !known.equals(i < sets.size() ? sets.get(i) : Set.of()))
          .findFirst();
    }
  }

  static final Codec<Tag> TAG = pair(LONG, Tag::writer, LONG, Tag::serial, Tag::new);

  private final Memory memory;
  private final RegisterArray<Cell<V>> cells;

  SetArray(Memory memory, String name, Codec<V> codec) {
    Codec<Cell<V>> cell = pair(TAG, Cell::tag, setOf(codec), Cell::values, Cell::new);
    this.memory = memory;
    cells = memory.array(name, new Cell<>(new Tag(0, 0), Set.of()), cell);
  }

  static <V> Codec<Set<V>> setOf(Codec<V> codec) {
    return RegisterCodecs.mapped(RegisterCodecs.list(codec), List::copyOf, Set::copyOf);
  }

  void write(int index, Tag tag, Set<V> values) {
    cells.at(index).write(new Cell<>(tag, values));
  }

  /**
   * Collects the cells until two collects in a row see the same writes. Only a write by another
   * process makes it repeat.
   */
  View<V> read() {
    return memory.poll(
        () -> {
          List<Cell<V>> first = collect();
          return first.equals(collect())
              ? Optional.of(new View<>(first.stream().map(Cell::values).toList()))
              : Optional.empty();
        });
  }

  /** Returns at least the number of cells that were in use when the call began. */
  int length() {
    return collect().size();
  }

  private List<Cell<V>> collect() {
    List<Cell<V>> collected = new ArrayList<>();
    while (true) {
      Cell<V> cell = cells.at(collected.size()).read();
      if (cell.values().isEmpty()) {
        return collected;
      }
      collected.add(cell);
    }
  }
}
