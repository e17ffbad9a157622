package io.quorate.primitives.adaptive;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toUnmodifiableMap;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterCodecs;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * One process's handle on a family of atomic registers, one for each process, which it alone writes
 * and all can read. Nobody has to know the processes, or how many there are.
 *
 * <p>Lock-free. Each call is one {@link SnapShot} call, so k processes need at most 3k + 1
 * multi-writer registers, each of which holds at most k values. A handle is for one thread. Source:
 * Delporte-Gallet, Fauconnier, Gafni and Lamport, <i>Adaptive Register Allocation with a Linear
 * Number of Registers</i>.
 *
 * @param <T> the type of the values, which are compared with {@code equals}
 */
public final class SingleWriterRegisters<T> {
  private record Write<T>(SetArray.Tag tag, T value) {
    long owner() {
      return tag.writer();
    }
  }

  private final SnapShot<Write<T>> writes;
  private long serial;

  /** Opens the registers that live in {@code memory}, as a new process. */
  public SingleWriterRegisters(Memory memory, Codec<T> codec) {
    Codec<Write<T>> write =
        RegisterCodecs.pair(SetArray.TAG, Write::tag, codec, Write::value, Write::new);
    writes = new SnapShot<>(memory, write, SingleWriterRegisters::latest);
  }

  /** Returns the identity under which others find this process's register. */
  public long identity() {
    return writes.identity();
  }

  /** Writes this process's register, and returns a {@link #snapshot} taken after that. */
  public Map<Long, T> write(T value) {
    requireNonNull(value, "cannot write null");
    return byOwner(writes.snap(new Write<>(new SetArray.Tag(identity(), ++serial), value)));
  }

  /** Returns what the process with this identity wrote last, if anything. */
  public Optional<T> read(long owner) {
    return Optional.ofNullable(snapshot().get(owner));
  }

  /** Returns all the registers that have been written, by owner, as they were at one instant. */
  public Map<Long, T> snapshot() {
    return byOwner(writes.read());
  }

  private Map<Long, T> byOwner(Set<Write<T>> latest) {
    return latest.stream().collect(toUnmodifiableMap(Write::owner, Write::value));
  }

  /**
   * Keeps only the last write of each process. Nothing is lost, because a write implies all the
   * earlier writes of its process.
   */
  private static <T> Set<Write<T>> latest(Set<Write<T>> writes) {
    Map<Long, Write<T>> latest = new HashMap<>();
    for (Write<T> write : writes) {
      latest.merge(write.owner(), write, (a, b) -> a.tag().serial() > b.tag().serial() ? a : b);
    }
    return Set.copyOf(latest.values());
  }
}
