package io.quorate.client.internal.transaction;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.quorum.StatePage;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.TransactionFinisher;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.CommitRecord;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TransactionPin;
import io.quorate.construction.internal.type.transaction.TransactionCommand.AddPin;
import io.quorate.construction.internal.type.transaction.TransactionCommand.RemovePin;
import io.quorate.primitives.internal.Backoff;
import io.quorate.proto.internal.ReplicaProto;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Reads for all attempts of one transaction, and keeps its pins. A first attempt reads plainly.
 * After a conflict, the names are pinned as they are read, so that younger transactions and plain
 * writers wait, and the oldest transaction gets through however far away it is. It runs on the
 * loop.
 */
final class TransactionReads {
  private static final long MIN_PAUSE_NANOS = MICROSECONDS.toNanos(500);

  private final ClientContext context;
  private final EventLoop loop;
  private final Set<String> pinned = new LinkedHashSet<>();

  TransactionReads(ClientContext context) {
    this.context = context;
    this.loop = context.loop();
  }

  /**
   * Reads names into the set, and ends the call.
   *
   * @param ahead further names, which are fetched in case they are needed
   * @param pinFor gives the pin for a name, or null to read it without one
   */
  void read(
      Collection<String> names,
      Collection<String> ahead,
      Function<String, @Nullable TransactionPin> pinFor,
      ReadSet reads,
      PendingCall<Boolean> call) {
    ParallelSteps steps =
        new ParallelSteps(
            context,
            call,
            all -> {
              if (all) {
                call.succeed(true);
              } else {
                call.abort("a name could not be read");
              }
            });
    names.forEach(
        name -> read(name, pinFor.apply(name), steps, state -> reads.add(name, state, false)));
    ahead.forEach(
        name -> read(name, pinFor.apply(name), steps, state -> reads.addFetched(name, state)));
    steps.await();
  }

  private void read(
      String name, @Nullable TransactionPin pin, ParallelSteps steps, Consumer<ObjectState> keep) {
    Predicate<ObjectState> onState =
        state -> {
          finishOldRecords(name, state);
          keep.accept(state);
          return true;
        };
    Runnable plainRead = () -> steps.add(name, Command.READ_STATE, onState);
    if (pin == null) {
      plainRead.run();
    } else {
      new PinAttempt(name, pin, steps, onState, plainRead).start();
    }
  }

  void scan(String prefix, ReadSet reads, PendingCall<Boolean> call) {
    List<List<ReplicaProto.Purges>> purges = new ArrayList<>();
    Predicate<StatePage> onPage =
        page -> {
          purges.add(page.purges());
          try {
            page.objects().stream()
                .filter(object -> PrefixScan.matters(object.name()))
                .forEach(object -> reads.add(object.name(), requireNonNull(object.state()), true));
            return true;
          } catch (IllegalArgumentException pastALimit) {
            call.fail(pastALimit);
            return false;
          }
        };
    new PrefixScan(context, prefix, true, Command.READ_STATE, call)
        .start(
            "",
            onPage,
            ended -> {
              if (ended) {
                reads.prefixes().put(prefix, purges);
                call.succeed(true);
              }
            });
  }

  /** A prepare removes the pin of its name. */
  void onCommitted(Collection<String> written) {
    written.forEach(pinned::remove);
  }

  void removePins(long age) {
    if (!pinned.isEmpty()) {
      context.cleanups().begin();
      context.backgroundCalls().runAll(pinned, new RemovePin(age), all -> context.cleanups().end());
      pinned.clear();
    }
  }

  /** Where no node finishes for a client that has died, those who come across its record do. */
  private void finishOldRecords(String name, ObjectState state) {
    for (CommitRecord record : state.marks().records()) {
      if (loop.wallMicros() - record.version() > SECONDS.toMicros(5)) {
        new TransactionFinisher(context.backgroundCalls()).finish(name, record, gone -> {});
      }
    }
  }

  /** Pins one name, and first waits for an older transaction's pin. */
  private final class PinAttempt {
    final String name;
    final TransactionPin pin;
    final ParallelSteps steps;
    final Predicate<ObjectState> onPinned;
    final Runnable plainRead;
    final long startedAt = loop.nanoTime();

    /** The pin that is being waited for, and since when. */
    @Nullable TransactionPin rival;

    long rivalSeenAt;

    PinAttempt(
        String name,
        TransactionPin pin,
        ParallelSteps steps,
        Predicate<ObjectState> onPinned,
        Runnable plainRead) {
      this.name = name;
      this.pin = pin;
      this.steps = steps;
      this.onPinned = onPinned;
      this.plainRead = plainRead;
    }

    void start() {
      pinned.add(name);
      steps.add(name, new AddPin(pin), this::onState, this::readWithoutPin);
    }

    private boolean onState(ObjectState state) {
      TransactionPin present = requireNonNull(state.marks().pin());
      if (present.age() != pin.age()) {
        waitFor(present);
      } else if (state.marks().intent() != null) {
        plainRead.run(); // That waits for the intent, and the pin keeps the next one away.
      } else {
        return onPinned.test(state);
      }
      return true;
    }

    private void waitFor(TransactionPin older) {
      long now = loop.nanoTime();
      if (!older.equals(rival)) {
        rival = older;
        rivalSeenAt = now;
      }
      if (now - rivalSeenAt >= older.waitNanos()) {
        steps.add(name, new RemovePin(older.age()), removed -> true, kind -> true);
        start();
      } else {
        // A transaction that has waited long is among the oldest, so its turn is near.
        long window = Math.min(MIN_PAUSE_NANOS + (now - startedAt) / 4, older.waitNanos() / 8);
        steps.after(
            Backoff.halfJitter(loop.random(), Math.max(MIN_PAUSE_NANOS, window)), this::start);
      }
    }

    /**
     * A client that may only read can pin only through a helper. And a pin's outcome can be unknown
     * where clocks differ, which is no reason for the transaction to fail.
     */
    private boolean readWithoutPin(Outcome.Failure.Kind failure) {
      if (failure == Outcome.Failure.Kind.DENIED) {
        pinned.remove(name);
      }
      plainRead.run();
      return true;
    }
  }
}
