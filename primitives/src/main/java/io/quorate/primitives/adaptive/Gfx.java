package io.quorate.primitives.adaptive;

import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterCodecs;
import java.util.OptionalInt;
import java.util.Set;

/**
 * Generalized fast exclusion: each process gets a set of participants that includes itself, and two
 * sets of the same size are equal. Sets of different sizes need not contain each other.
 *
 * <p>Lock-free. k processes write k + 1 registers, and one that runs alone takes O(k²) steps.
 * Threads may share an instance. Source: Delporte-Gallet, Fauconnier, Gafni and Lamport,
 * <i>Adaptive Register Allocation with a Linear Number of Registers</i>.
 */
public final class Gfx {
  private final SetArray<Long> a1;

  /** Opens the object that lives in {@code memory}. */
  public Gfx(Memory memory) {
    a1 = new SetArray<>(memory, "A1", RegisterCodecs.LONG);
  }

  /** Returns the caller's set. No two calls may have the same identity. */
  public Set<Long> enter(long identity) {
    Set<Long> known = Set.of(identity);
    for (long serial = 1; ; serial++) {
      SetArray.View<Long> view = a1.read();
      known = view.unionWith(known);
      // The set must fill one more cell than it has members. Each member has at most one write
      // pending, so together they cannot overwrite every copy.
      OptionalInt stale = view.lowestStale(known, known.size() + 1);
      if (stale.isEmpty()) {
        return known;
      }
      a1.write(stale.getAsInt(), new SetArray.Tag(identity, serial), known);
    }
  }

  /** Returns a bound on the size of every set that was returned before this call. */
  int largestSize() {
    return Math.max(0, a1.length() - 1);
  }
}
