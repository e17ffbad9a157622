package io.quorate.primitives.adaptive;

import static java.util.Objects.requireNonNull;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import java.util.HashSet;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * One process's handle on a set that only grows. {@link #snap} adds a value at one instant, and
 * returns the set as it is at that or a later instant of the call. So any two results are ordered
 * by inclusion, and each includes those that were returned before its call began.
 *
 * <p>Lock-free. k processes write at most 3k + 1 registers, however many values they add, and a
 * call that runs alone takes O(k²) steps. A handle is for one thread. Source: Delporte-Gallet,
 * Fauconnier, Gafni and Lamport, <i>Adaptive Register Allocation with a Linear Number of
 * Registers</i>.
 *
 * @param <V> the type of the values, which are compared with {@code equals}
 */
public final class SnapShot<V> {
  private final long identity;
  private final ParticipantCount participants;
  private final SetArray<V> a3;
  private final UnaryOperator<Set<V>> compact;

  private boolean joined;
  private boolean busy;
  private long writes;
  private Set<V> known = Set.of();

  /** Opens the set that lives in {@code memory}, as a new process. It joins at its first call. */
  public SnapShot(Memory memory, Codec<V> codec) {
    this(memory, codec, UnaryOperator.identity());
  }

  /** {@code compact} may drop the values that others in the same set imply. */
  SnapShot(Memory memory, Codec<V> codec, UnaryOperator<Set<V>> compact) {
    this.identity = memory.newIdentity();
    this.participants = new ParticipantCount(memory);
    this.a3 = new SetArray<>(memory, "A3", codec);
    this.compact = compact;
  }

  /** Adds the value, and returns the set. */
  public Set<V> snap(V value) {
    return snapAll(Set.of(requireNonNull(value, "cannot add null")));
  }

  /** Returns the set. This writes registers too, and makes the caller a participant. */
  public Set<V> read() {
    return snapAll(Set.of());
  }

  long identity() {
    return identity;
  }

  private Set<V> snapAll(Set<V> values) {
    // The proof allows each participant one pending write, and a write that threw is still pending.
    if (busy) {
      throw new IllegalStateException("an earlier call on this handle did not end: open a new one");
    }
    busy = true;
    if (!joined) {
      participants.join(identity);
      joined = true;
    }
    Set<V> union = new HashSet<>(known);
    union.addAll(values);
    known = Set.copyOf(union);
    int count = participants.count();
    while (true) {
      spreadOver(count);
      // Had more processes joined, their pending writes could erase every copy.
      int recount = participants.count();
      if (recount == count) {
        busy = false;
        return known;
      }
      count = recount;
    }
  }

  /**
   * Merges the cells into the known set and writes that back, until the first {@code count} cells
   * all hold it.
   */
  private void spreadOver(int count) {
    while (true) {
      SetArray.View<V> view = a3.read();
      known = compact.apply(view.unionWith(known));
      OptionalInt stale = view.lowestStale(known, count);
      if (stale.isEmpty()) {
        return;
      }
      a3.write(stale.getAsInt(), new SetArray.Tag(identity, ++writes), known);
    }
  }
}
