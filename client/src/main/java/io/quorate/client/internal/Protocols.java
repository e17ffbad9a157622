package io.quorate.client.internal;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.KeyValue;
import io.quorate.client.internal.hints.Watches;
import io.quorate.client.internal.quorum.Cleanups;
import io.quorate.client.internal.quorum.Replicas;
import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.cell.Quorum;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Tickets;
import io.quorate.construction.internal.pipelined.Meters.Kind;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.types.Header;
import io.quorate.construction.internal.types.Operation;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The protocols of one participant, each offered as requests. */
public final class Protocols {

  /** How long a client that closes waits for its leases and items to be given back. */
  private static final long CLOSE_TIMEOUT_NANOS = SECONDS.toNanos(3);

  private final Cleanups cleanups = new Cleanups();
  private final Loop loop;
  private final Backend backend;
  private final Participant participant;
  private final Abd abd;
  private final Watches watches;
  private final Executor userCode;
  private final Map<Object, Runnable> onClose = new LinkedHashMap<>();
  private final Map<Class<?>, Object> parts = new ConcurrentHashMap<>();

  Protocols(Platform platform, Backend backend) {
    Tickets tickets = new Tickets(platform.newParticipantId());
    this.loop = platform.loop();
    this.backend = backend;
    this.userCode = platform.userCode();
    this.participant =
        new Participant(
            loop,
            backend.quorum(),
            tickets,
            platform.userCode(),
            platform.keptTickets(),
            platform::contested,
            platform.meters());
    this.abd = new Abd(backend.quorum(), tickets, platform.meters());
    this.watches = backend.serve(participant);
  }

  public Loop loop() {
    return loop;
  }

  public Replicas replicas() {
    return replicasFor("this call");
  }

  /** See {@link Backend#replicasFor}. */
  Replicas replicasFor(String what) {
    return backend.replicasFor(what);
  }

  Quorum quorum() {
    return backend.quorum();
  }

  public Participant participant() {
    return participant;
  }

  public Watches watches() {
    return watches;
  }

  /** Runs the task on the loop when the client closes, unless that is cancelled first. */
  public Cancellable onClose(Runnable task) {
    Object key = new Object();
    onClose.put(key, task);
    return () -> onClose.remove(key);
  }

  /** Reads on the loop for a client that may not write back. It passes on nothing if it fails. */
  public void readThrough(CellKind kind, String name, Consumer<Optional<Cell>> then) {
    long nanos = Client.DEFAULT_TIMEOUT.toNanos();
    Consumer<Outcome<Cell>> ended =
        outcome ->
            then.accept(
                outcome instanceof Outcome.Done<Cell> done
                    ? Optional.of(done.result())
                    : Optional.empty());
    if (kind == CellKind.PROPOSAL) {
      participant.submit(
          name,
          Operation.reading(state -> new Cell(Stamp.ZERO, Header.encode(state))),
          nanos,
          ended);
    } else {
      Call.within(loop, nanos, call -> abd.read(kind, name, call), ended);
    }
  }

  /** The one part of this kind that all views of the client share. Any thread may call this. */
  <T> T shared(Class<T> kind, Supplier<T> make) {
    return kind.cast(parts.computeIfAbsent(kind, absent -> make.get()));
  }

  ClassicObjects classicObjects() {
    return shared(ClassicObjects.class, ClassicObjects::new);
  }

  Cleanups cleanups() {
    return cleanups;
  }

  /** The future completes when the back end has been closed. */
  CompletableFuture<?> close() {
    List.copyOf(onClose.values()).forEach(Runnable::run);
    CompletableFuture<Boolean> cleanedUp = new CompletableFuture<>();
    Cancellable timer = loop.schedule(CLOSE_TIMEOUT_NANOS, () -> cleanedUp.complete(false));
    cleanups.whenIdle(() -> cleanedUp.complete(true));
    // In a task of its own, because the last clean-up ends in the midst of the back end's code.
    return cleanedUp.thenRunAsync(
        () -> {
          timer.cancel();
          backend.close();
        },
        loop);
  }

  <R extends @Nullable Object> Request<R> invoke(String name, Operation<R> operation) {
    return invoke(name, 0, operation);
  }

  <R extends @Nullable Object> Request<R> invoke(String name, int bytes, Operation<R> operation) {
    Kind kind = operation.isReadOnly() ? Kind.READ : Kind.UPDATE;
    return new Request<>(kind, name, bytes, call -> participant.submit(name, operation, call));
  }

  Request<Cell> read(CellKind kind, String name) {
    return new Request<>(
        Kind.REGISTER_READ, shown(kind, name), 0, call -> abd.read(kind, name, call));
  }

  Request<Cell> write(CellKind kind, String name, byte[] value) {
    return new Request<>(
        Kind.REGISTER_WRITE,
        shown(kind, name),
        value.length,
        call -> abd.write(kind, name, value, call));
  }

  Request<KeyValue.Page> list(String prefix, String after, int limit) {
    Replicas replicas = replicasFor("a listing");
    return new Request<>(
        Kind.LIST,
        prefix,
        Listing.PAGE_BYTES,
        call -> new Listing(loop, replicas, participant, prefix, limit, call).scan(after));
  }

  /** Runs blocking code on a worker. The loop cannot see how far that has got. */
  <R extends @Nullable Object> Request<R> onWorker(String name, Supplier<R> code) {
    return new Request<>(
        name,
        0,
        call -> {
          call.markMayApply();
          userCode.execute(
              () -> {
                Outcome<R> outcome = Outcome.of(code);
                loop.execute(() -> call.end(outcome));
              });
        });
  }

  /** The part of a cell's name that the user chose. */
  private static String shown(CellKind kind, String name) {
    return kind == CellKind.MEMORY ? name.substring(0, name.lastIndexOf('\0')) : name;
  }
}
