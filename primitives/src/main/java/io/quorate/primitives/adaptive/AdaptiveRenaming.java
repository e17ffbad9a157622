package io.quorate.primitives.adaptive;

import static java.util.Objects.requireNonNull;

import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterCodecs;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Hands small distinct numbers to processes that nobody listed.
 *
 * <pre>{@code
 * int workerId = new AdaptiveRenaming(memory.scope("workers")).newName();
 * }</pre>
 *
 * <p>If k calls have begun by the time one returns, its name is from 1 to 2k - 1. Calls that do not
 * overlap get 1, 2, 3 and so on. A name is never given back, and a call that failed counts among
 * the k.
 *
 * <p>Every call ends, whoever else crashes, if there are finitely many calls. They write at most 3k
 * + 1 registers, and one that runs alone takes O(k²) steps. Threads may share an instance. Source:
 * the renaming of Attiya, Bar-Noy, Dolev, Peleg and Reischuk, on the registers of Delporte-Gallet,
 * Fauconnier, Gafni and Lamport, <i>Adaptive Register Allocation with a Linear Number of
 * Registers</i>.
 */
public final class AdaptiveRenaming {
  private final Memory memory;

  /** Opens the names that live in {@code memory}. */
  public AdaptiveRenaming(Memory memory) {
    this.memory = requireNonNull(memory, "memory");
  }

  /** Returns a name that no other call gets. Each call is a new participant. */
  public int newName() {
    SingleWriterRegisters<Integer> suggestions =
        new SingleWriterRegisters<>(memory, RegisterCodecs.INT);
    long me = suggestions.identity();
    Map<Long, Integer> others = new HashMap<>(suggestions.snapshot());
    int suggestion = freeName(others, 1);
    while (true) {
      others = new HashMap<>(suggestions.write(suggestion));
      others.remove(me);
      // If two processes suggest one name, the later of their snapshots shows both suggestions.
      if (!others.containsValue(suggestion)) {
        return suggestion;
      }
      // Rivals that see the same suggestions have different ranks, and so pick different names.
      suggestion =
          freeName(others, 1 + others.keySet().stream().filter(other -> other < me).count());
    }
  }

  /** Returns a bound on every name that was returned before this call. It writes nothing. */
  int highestName() {
    return Math.max(0, 2 * new ParticipantCount(memory).count() - 1);
  }

  private static int freeName(Map<Long, Integer> suggestions, long rank) {
    return IntStream.iterate(1, name -> name + 1)
        .filter(name -> !suggestions.containsValue(name))
        .skip(rank - 1)
        .findFirst()
        .orElseThrow();
  }
}
