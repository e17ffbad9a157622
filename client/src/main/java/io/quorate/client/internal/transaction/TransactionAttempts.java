package io.quorate.client.internal.transaction;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.quorate.client.UnavailableException;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.listing.ListPageReader;
import io.quorate.client.internal.transaction.TransactionBuffer.Write;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.ObjectType;
import io.quorate.construction.internal.object.TransactionPin;
import io.quorate.construction.internal.type.ObjectTypes;
import io.quorate.primitives.internal.Backoff;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;

/**
 * The attempts of one transaction, as the calls that each of them makes. It decides what the next
 * attempt pins, and how long others are asked to wait. One thread uses it at a time.
 */
final class TransactionAttempts {
  /** What a transaction's calls are about, in messages. */
  static final String NAME = "transaction";

  private static final long SLACK_NANOS = MILLISECONDS.toNanos(40);

  /** From the first pin to the last intent, a transaction makes about so many calls in a row. */
  private static final int STEPS = 8;

  private static final long NANOS_PER_NAME = MICROSECONDS.toNanos(100);

  /** The wait that others are asked for doubles after so many conflicts. */
  private static final int CONFLICTS_PER_DOUBLING = 3;

  private final CallExecutor executor;
  private final ClientContext context;
  private final EventLoop loop;
  private final long deadline;
  private final int maxReadMebibytes;

  /** A pin on a lock or a queue would hold up the renewals of its leases. */
  private final Set<String> neverPinned = new HashSet<>();

  private final TransactionReads reader;

  /** 0 until the loop has drawn it. A retried transaction keeps it, and so wins in the end. */
  private long age;

  private ReadSet reads;
  private int conflicts;
  private boolean pins;
  private long functionNanos;

  /** The names of the attempt before, which the next one is likely to use again. */
  private Set<String> toPin = Set.of();

  TransactionAttempts(CallExecutor executor, ClientContext context, int maxReadMebibytes) {
    this.maxReadMebibytes = maxReadMebibytes;
    this.reads = new ReadSet(maxReadMebibytes);
    this.executor = executor;
    this.context = context;
    this.loop = context.loop();
    this.deadline = loop.nanoTime() + executor.timeoutNanos();
    this.reader = new TransactionReads(context);
  }

  /** The executor for the next call, which has what is left of the transaction's time. */
  CallExecutor executor() {
    return executor.withTimeout(Math.max(0, deadline - loop.nanoTime()));
  }

  ClientContext context() {
    return context;
  }

  ReadSet reads() {
    return reads;
  }

  /** Whether the present attempt has to begin with {@link #readRequest}, even for no names. */
  boolean hasNamesToPin() {
    return !toPin.isEmpty();
  }

  /**
   * Reads the names, and fetches others in case they are needed. The first such call of an attempt
   * also pins and fetches the names of the attempt before.
   */
  CallRequest<Boolean> readRequest(Collection<String> names, Collection<String> others) {
    Set<String> ahead = new LinkedHashSet<>(toPin);
    ahead.addAll(others);
    names.forEach(ahead::remove);
    toPin = Set.of();
    return new CallRequest<>(
        NAME,
        0,
        call -> {
          TransactionPin pin = pins ? claim(names.size() + ahead.size()) : null;
          reader.read(names, ahead, name -> neverPinned.contains(name) ? null : pin, reads, call);
        });
  }

  CallRequest<Boolean> scanRequest(String prefix) {
    return new CallRequest<>(
        NAME, ListPageReader.PAGE_BYTES, call -> reader.scan(prefix, reads, call));
  }

  /** Whether the attempt is over without a further call, because one read is atomic by itself. */
  boolean needsNoCommit(Map<String, Write> writes) {
    return writes.isEmpty() && reads.states().size() <= 1 && reads.prefixes().isEmpty();
  }

  /** See {@link TransactionCommit} for the result. */
  CallRequest<Long> commitRequest(NavigableMap<String, Write> writes, long runNanos) {
    functionNanos = runNanos;
    int bytes = writes.values().stream().mapToInt(write -> write.state().bytes().length).sum();
    return new CallRequest<>(
        NAME,
        bytes,
        call -> {
          try {
            context.requireUpgradedNodes("a transaction");
          } catch (UnavailableException e) {
            call.fail(e);
            return;
          }
          TransactionPin claim = claim(reads.states().size() + writes.size());
          new TransactionCommit(context, reads, writes, claim, call).start();
        });
  }

  /**
   * Prepares the next attempt. Pins cost writes, so a transaction that only reads first tries once
   * more without them.
   */
  void onConflict(Set<String> written) {
    conflicts++;
    pins = !written.isEmpty() || conflicts > 1;
    Set<String> names = new LinkedHashSet<>(written);
    reads
        .states()
        .forEach(
            (name, state) -> {
              boolean hasLeases =
                  ObjectTypes.of(state).maintenance() != ObjectType.Maintenance.NONE;
              (hasLeases ? neverPinned : names).add(name);
            });
    toPin = pins ? names : Set.of();
    reads = new ReadSet(maxReadMebibytes);
  }

  /** Says in a failure's message how many attempts there were. */
  RuntimeException explain(RuntimeException failure) {
    return conflicts > 0 && failure instanceof UnavailableException
        ? new UnavailableException(failure.getMessage() + ", after " + conflicts + " conflicts")
        : failure;
  }

  /** Removes the pins in the background. */
  void end(Set<String> committed) {
    if (pins) {
      loop.execute(
          () -> {
            reader.onCommitted(committed);
            reader.removePins(age);
          });
    }
  }

  private TransactionPin claim(int names) {
    if (age == 0) {

      long beganAt =
          loop.wallMicros()
              - NANOSECONDS.toMicros(executor.timeoutNanos() - (deadline - loop.nanoTime()));
      age = TransactionPin.ageOf(beganAt, loop.random());
    }
    long nanos =
        SLACK_NANOS
            + STEPS * context.participant().updateNanos(NAME)
            + NANOS_PER_NAME * names
            + (pins ? 2 * functionNanos : 0);
    long most = MILLISECONDS.toNanos(TransactionPin.MAX_WAIT_MILLIS);
    return new TransactionPin(
        age,
        (int)
            NANOSECONDS.toMillis(
                Backoff.window(Math.min(nanos, most), conflicts / CONFLICTS_PER_DOUBLING, most)));
  }
}
