package io.quorate.primitives.adaptive;

import static java.util.Objects.requireNonNull;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterArray;
import io.quorate.primitives.RegisterCodecs;
import java.util.Collections;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Gives each process that asks a register of its own, which all can read.
 *
 * <p>Allocating costs one {@link AdaptiveRenaming} call, and ends whenever that does. From then on
 * a read or a write is wait-free, in one step. k processes write at most 4k + 1 registers in all.
 * Threads may share an instance. Source: Delporte-Gallet, Fauconnier, Gafni and Lamport,
 * <i>Adaptive Register Allocation with a Linear Number of Registers</i>.
 *
 * @param <T> the type of the values
 */
public final class RegisterAllocation<T> {
  /** The right to write one register. */
  public static final class OwnRegister<T> {
    private final int name;
    private final Register<Optional<T>> register;

    private OwnRegister(int name, Register<Optional<T>> register) {
      this.name = name;
      this.register = register;
    }

    /** Returns the name under which all can read it: from 1 to 2k - 1. */
    public int name() {
      return name;
    }

    /** Replaces the value. */
    public void write(T value) {
      register.write(Optional.of(requireNonNull(value, "cannot write null")));
    }
  }

  private final AdaptiveRenaming names;
  private final RegisterArray<Optional<T>> registers;

  /** Opens the registers that live in {@code memory}. */
  public RegisterAllocation(Memory memory, Codec<T> codec) {
    names = new AdaptiveRenaming(memory);
    registers = memory.array("C", Optional.empty(), RegisterCodecs.optional(codec));
  }

  /** Returns a register that no other call gets. It is never given back. */
  public OwnRegister<T> allocate() {
    int name = names.newName();
    return new OwnRegister<>(name, registers.at(name));
  }

  /** Returns the value of the register with this name, if it has been written. */
  public Optional<T> read(int name) {
    if (name < 1) {
      throw new IllegalArgumentException("names start at 1, so there is no register " + name);
    }
    return registers.at(name).read();
  }

  /**
   * Reads, one after another, at least all the registers that were written before the call. It
   * takes O(k) steps, and does not make the caller a participant.
   */
  public SortedMap<Integer, T> collect() {
    SortedMap<Integer, T> values = new TreeMap<>();
    for (int name = names.highestName(); name >= 1; name--) {
      Optional<T> value = read(name);
      if (value.isPresent()) {
        values.put(name, value.get());
      }
    }
    return Collections.unmodifiableSortedMap(values);
  }
}
