package io.quorate.client.internal;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.classic.CallFailedException;
import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterCodecs;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The back-off of a classic object: rivals stand in line, in a few registers beside the object's.
 * With random pauses alone each lap is a lottery, which some caller loses a dozen times in a row.
 *
 * <p>The line only advises when to go on, so safety does not rest on it, and its races need no
 * cure. Whoever keeps it waiting is put out of it, so a call that runs alone still finishes.
 */
final class Line {
  private static final int SEATS = 8;
  private static final int POLL_ROUND_TRIPS = 2;

  /** How long the first in line may take: the longer of these, which is several laps. */
  private static final int PATIENCE_ROUND_TRIPS = 256;

  private static final long PATIENCE_NANOS = MILLISECONDS.toNanos(200);

  /** How long a line that was found empty is taken to stay so. It spares a busy, lone client. */
  private static final long QUIET_NANOS = MILLISECONDS.toNanos(20);

  private static final ThreadLocal<@Nullable Visit> CURRENT = new ThreadLocal<>();

  /** What a seat holds. As in a bakery, a newcomer draws a number above all that it sees. */
  private record Ticket(long number, long owner) {
    static final Comparator<Ticket> ORDER =
        Comparator.comparingLong(Ticket::number).thenComparingLong(Ticket::owner);
    static final Codec<Optional<Ticket>> CODEC =
        RegisterCodecs.optional(
            RegisterCodecs.pair(
                RegisterCodecs.LONG,
                Ticket::number,
                RegisterCodecs.LONG,
                Ticket::owner,
                Ticket::new));
  }

  private final Memory memory;
  private final Loop loop;
  private final Pauses pauses;
  private final List<Register<Optional<Ticket>>> seats;
  private volatile long quietUntil;

  Line(Memory memory, Loop loop, Pauses pauses) {
    this.memory = memory;
    this.loop = loop;
    this.pauses = pauses;
    this.seats =
        IntStream.range(0, SEATS)
            .mapToObj(i -> memory.register("line/" + i, Optional.<Ticket>empty(), Ticket.CODEC))
            .toList();
    this.quietUntil = loop.nanoTime();
  }

  /** The memory to build the object on. To back off in it is to wait for one's turn. */
  Memory memory() {
    return new Memory() {
      @Override
      public <T> Register<T> register(String name, T initial, Codec<T> codec) {
        return memory.register(name, initial, codec);
      }

      @Override
      public void backOff(int failures) {
        requireNonNull(CURRENT.get()).backOff();
      }

      @Override
      public long newIdentity() {
        return memory.newIdentity();
      }
    };
  }

  /** Calls the object that is built on {@link #memory}. An update goes behind those who wait. */
  <S, R> R invoke(SharedObject<S> object, Function<S, Transition<S, R>> operation) {
    Visit outer = CURRENT.get(); // An operation may use another object.
    Visit visit = new Visit();
    CURRENT.set(visit);
    try {
      return object.invoke(
          state -> {
            Transition<S, R> next = operation.apply(state);
            if (next.state() != state) {
              visit.giveWay();
            }
            return next;
          });
    } finally {
      CURRENT.set(outer);
      visit.leave();
    }
  }

  private List<Optional<Ticket>> look() {
    List<Supplier<Optional<Ticket>>> reads = seats.stream().map(Register::startRead).toList();
    return reads.stream().map(Supplier::get).toList();
  }

  /** One call's dealings with the line. */
  private final class Visit {
    private Optional<Ticket> ticket = Optional.empty();
    private int seat;
    private int backOffs;

    void giveWay() {
      if (ticket.isPresent() || loop.nanoTime() - quietUntil < 0) {
        return;
      }
      try {
        List<Optional<Ticket>> seen = look();
        if (seen.stream().allMatch(Optional::isEmpty)) {
          quietUntil = loop.nanoTime() + QUIET_NANOS;
        } else {
          awaitTurn(seen);
        }
      } catch (RuntimeException e) {
        throw new CallFailedException(false, e);
      }
    }

    /** Two callers may each think that they are first, and only chance is sure to part them. */
    void backOff() {
      pause(backOffs++);
      awaitTurn(look());
    }

    void leave() {
      try {
        if (ticket.isPresent()) {
          seats.get(seat).write(Optional.empty());
        }
      } catch (RuntimeException ignored) {
        // The call's outcome stands, and the next in line will free the seat.
      }
    }

    private void awaitTurn(List<Optional<Ticket>> firstLook) {
      Optional<Ticket> watched = Optional.empty();
      long since = 0;
      for (List<Optional<Ticket>> seen = firstLook; ; seen = look()) {
        boolean seated = ticket.isPresent() && seen.get(seat).equals(ticket);
        if (!seated && tryToSit(seen)) {
          continue;
        }
        Optional<Ticket> first = seen.stream().flatMap(Optional::stream).min(Ticket.ORDER);
        if (first.equals(ticket)) {
          return;
        }
        if (!first.equals(watched)) {
          watched = first;
          since = loop.nanoTime();
        }
        long patience = Math.max(PATIENCE_NANOS, PATIENCE_ROUND_TRIPS * pause(0));
        // Even a hasty call must outlast one that has stopped, and have time left for its own lap.
        if (loop.nanoTime() - since > Math.min(patience, Deadline.current().nanosLeft() / 2)) {
          seats.get(seen.indexOf(first)).write(Optional.empty());
        }
      }
    }

    private boolean tryToSit(List<Optional<Ticket>> seen) {
      ticket = Optional.empty();
      int[] free = IntStream.range(0, SEATS).filter(i -> seen.get(i).isEmpty()).toArray();
      if (free.length == 0) {
        return false;
      }
      long last = seen.stream().flatMap(Optional::stream).mapToLong(Ticket::number).max().orElse(0);
      long owner = memory.newIdentity();
      seat = free[Math.floorMod(owner, free.length)];
      ticket = Optional.of(new Ticket(last + 1, owner));
      seats.get(seat).write(ticket);
      return true;
    }

    private long pause(int failures) {
      return Deadline.current().remaining().sync(pauses.random(POLL_ROUND_TRIPS, failures));
    }
  }
}
