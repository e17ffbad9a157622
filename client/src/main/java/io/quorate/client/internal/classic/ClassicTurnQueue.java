package io.quorate.client.internal.classic;

import static io.quorate.primitives.RegisterCodecs.LONG;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.internal.register.RoundTripBackoff;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.classic.CallFailedException;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterArray;
import io.quorate.primitives.RegisterCodecs;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The back-off of a classic object: rival clients queue up, in a few registers beside the object's.
 * With random pauses alone the winner of each lap is random, and some caller loses a dozen times in
 * a row.
 *
 * <p>The queue only advises when to go on. Safety does not rest on it, so its own races are
 * harmless. A caller that keeps the others waiting is removed, so a call that runs alone still
 * finishes.
 */
final class ClassicTurnQueue implements Memory {
  private static final int SLOTS = 8;
  private static final int POLL_ROUND_TRIPS = 2;

  /** The first in the queue may take the longer of these two limits, which is several laps. */
  private static final int TURN_ROUND_TRIPS = 256;

  private static final long MIN_TURN_NANOS = MILLISECONDS.toNanos(200);

  /**
   * How long a queue that was found empty is assumed to stay so. This saves a lone client reads.
   */
  private static final long QUIET_NANOS = MILLISECONDS.toNanos(20);

  private static final ThreadLocal<@Nullable Turn> CURRENT = new ThreadLocal<>();

  /**
   * What a slot holds. As in Lamport's bakery, a newcomer takes a number above all that it sees.
   */
  private record TurnNumber(long number, long owner) {
    static final Comparator<TurnNumber> ORDER =
        Comparator.comparingLong(TurnNumber::number).thenComparingLong(TurnNumber::owner);
    static final Codec<Optional<TurnNumber>> CODEC =
        RegisterCodecs.optional(
            RegisterCodecs.pair(
                LONG, TurnNumber::number, LONG, TurnNumber::owner, TurnNumber::new));
  }

  private final Memory memory;
  private final EventLoop loop;
  private final RoundTripBackoff backoff;
  private final List<Register<Optional<TurnNumber>>> slots;
  private volatile long quietUntil;

  ClassicTurnQueue(Memory memory, EventLoop loop, RoundTripBackoff backoff) {
    this.memory = memory;
    this.loop = loop;
    this.backoff = backoff;
    RegisterArray<Optional<TurnNumber>> line =
        memory.array("line", Optional.empty(), TurnNumber.CODEC);
    this.slots = IntStream.range(0, SLOTS).mapToObj(line::at).toList();
    this.quietUntil = loop.nanoTime();
  }

  @Override
  public <T> Register<T> register(String name, T initial, Codec<T> codec) {
    return memory.register(name, initial, codec);
  }

  /** To back off in this memory is to wait for one's turn. */
  @Override
  public void backOff(int failures) {
    requireNonNull(CURRENT.get()).backOff();
  }

  @Override
  public long newIdentity() {
    return memory.newIdentity();
  }

  /** Calls the object that is built on this memory. An update goes behind those who wait. */
  <S, R> R invoke(SharedObject<S> object, Function<S, Transition<S, R>> operation) {
    Turn outer = CURRENT.get(); // An operation may use another object.
    Turn turn = new Turn();
    CURRENT.set(turn);
    try {
      return object.invoke(
          state -> {
            Transition<S, R> next = operation.apply(state);
            if (next.state() != state) {
              turn.giveWay();
            }
            return next;
          });
    } finally {
      CURRENT.set(outer);
      turn.leave();
    }
  }

  private List<Optional<TurnNumber>> readSlots() {
    List<Supplier<Optional<TurnNumber>>> reads = slots.stream().map(Register::startRead).toList();
    return reads.stream().map(Supplier::get).toList();
  }

  /** One call's place in the queue. */
  private final class Turn {
    private Optional<TurnNumber> position = Optional.empty();
    private int slot;
    private int backOffs;

    void giveWay() {
      if (position.isPresent() || loop.nanoTime() - quietUntil < 0) {
        return;
      }
      try {
        List<Optional<TurnNumber>> seen = readSlots();
        if (seen.stream().allMatch(Optional::isEmpty)) {
          quietUntil = loop.nanoTime() + QUIET_NANOS;
        } else {
          awaitTurn(seen);
        }
      } catch (RuntimeException e) {
        throw new CallFailedException(false, e);
      }
    }

    /**
     * Two callers may each think that they are first, and only a random pause is sure to separate
     * them.
     */
    void backOff() {
      pause(backOffs++);
      awaitTurn(readSlots());
    }

    void leave() {
      try {
        if (position.isPresent()) {
          slots.get(slot).write(Optional.empty());
        }
      } catch (RuntimeException ignored) {
        // The call's outcome stands, and the next caller in the queue will free the slot.
      }
    }

    private void awaitTurn(List<Optional<TurnNumber>> firstLook) {
      Optional<TurnNumber> watched = Optional.empty();
      long since = 0;
      for (List<Optional<TurnNumber>> seen = firstLook; ; seen = readSlots()) {
        boolean hasSlot = position.isPresent() && seen.get(slot).equals(position);
        if (!hasSlot && tryToTakeSlot(seen)) {
          continue;
        }
        Optional<TurnNumber> first = seen.stream().flatMap(Optional::stream).min(TurnNumber.ORDER);
        if (first.equals(position)) {
          return;
        }
        if (!first.equals(watched)) {
          watched = first;
          since = loop.nanoTime();
        }
        long turnNanos = Math.max(MIN_TURN_NANOS, TURN_ROUND_TRIPS * pause(0));
        // Even a call with a short timeout has to outlast a caller that has stopped, and still have
        // time for its own lap.
        if (loop.nanoTime() - since
            > Math.min(turnNanos, BlockingDeadline.current().nanosLeft() / 2)) {
          slots.get(seen.indexOf(first)).write(Optional.empty());
        }
      }
    }

    private boolean tryToTakeSlot(List<Optional<TurnNumber>> seen) {
      position = Optional.empty();
      int[] free = IntStream.range(0, SLOTS).filter(i -> seen.get(i).isEmpty()).toArray();
      if (free.length == 0) {
        return false;
      }
      long last =
          seen.stream().flatMap(Optional::stream).mapToLong(TurnNumber::number).max().orElse(0);
      long owner = memory.newIdentity();
      slot = free[Math.floorMod(owner, free.length)];
      position = Optional.of(new TurnNumber(last + 1, owner));
      slots.get(slot).write(position);
      return true;
    }

    private long pause(int failures) {
      return BlockingDeadline.current().sync(backoff.random(POLL_ROUND_TRIPS, failures));
    }
  }
}
