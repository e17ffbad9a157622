package io.quorate.primitives.resilient;

import static io.quorate.primitives.RegisterCodecs.LONG;
import static io.quorate.primitives.RegisterCodecs.pair;
import static java.util.Objects.requireNonNull;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterArray;
import io.quorate.primitives.RegisterCodecs;
import java.util.List;
import java.util.stream.IntStream;

/**
 * An array with one entry for each of n processes, numbered from 0. Each writes its own entry, and
 * anyone can read them all at one instant. Both operations are linearizable.
 *
 * <p>Wait-free, on n registers: a snapshot takes at most n(n + 2) steps, and a write two more.
 * Threads may share an instance. Source: Afek, Attiya, Dolev, Gafni, Merritt and Shavit, <i>Atomic
 * Snapshots of Shared Memory</i>.
 *
 * @param <T> the type of the entries
 */
public final class AtomicSnapshot<T> {
  /** A value, and a snapshot that its writer took during the write. */
  private record Write<T>(T value, List<T> view) {}

  private record Entry<T>(long serial, Write<T> write) {}

  private final int n;
  private final RegisterArray<Entry<T>> entries;

  /** Opens the array that lives in {@code memory}. All processes pass the same arguments. */
  public AtomicSnapshot(Memory memory, int n, T initial, Codec<T> codec) {
    if (n < 1) {
      throw new IllegalArgumentException("there must be at least one process, not " + n);
    }
    requireNonNull(initial, "the initial value cannot be null");
    this.n = n;
    Codec<Write<T>> write =
        pair(codec, Write::value, RegisterCodecs.list(codec), Write::view, Write::new);
    entries =
        memory.array(
            "entry",
            new Entry<>(0, new Write<>(initial, List.of())),
            pair(LONG, Entry::serial, write, Entry::write, Entry::new));
  }

  /** Replaces the entry of process {@code me}, which makes one call at a time. */
  public void write(int me, T value) {
    requireNonNull(value, "cannot write null");
    Register<Entry<T>> mine = entryOf(me);
    mine.write(new Entry<>(mine.read().serial() + 1, new Write<>(value, snapshot())));
  }

  /** Returns one entry, in one step. */
  public T read(int process) {
    return entryOf(process).read().write().value();
  }

  /** Returns all entries, as they were at one instant during the call. */
  public List<T> snapshot() {
    List<Entry<T>> first = collect();
    List<Entry<T>> earlier = first;
    while (true) {
      List<Entry<T>> later = collect();
      boolean unchanged = true;
      for (int i = 0; i < n; i++) {
        long serial = later.get(i).serial();
        if (serial >= first.get(i).serial() + 2) {
          // The second of those writes began after this call did, and so did its snapshot.
          return later.get(i).write().view();
        }
        unchanged &= serial == earlier.get(i).serial();
      }
      if (unchanged) {
        return later.stream().map(entry -> entry.write().value()).toList();
      }
      earlier = later;
    }
  }

  private List<Entry<T>> collect() {
    return IntStream.range(0, n).mapToObj(i -> entries.at(i).read()).toList();
  }

  private Register<Entry<T>> entryOf(int process) {
    if (process < 0 || process >= n) {
      throw new IllegalArgumentException(
          "there are " + n + " processes, numbered from 0, so none is " + process);
    }
    return entries.at(process);
  }
}
