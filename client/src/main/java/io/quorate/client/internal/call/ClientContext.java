package io.quorate.client.internal.call;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.KeyValue;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.classic.ClassicObjectCache;
import io.quorate.client.internal.listing.ListPageReader;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.register.AbdRegisters;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.construction.internal.call.ClientMetrics.Kind;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.TicketGenerator;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.construction.internal.pipelined.Participant;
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
public final class ClientContext {

  /** How long a client that closes waits for its leases and items to be given back. */
  private static final long CLOSE_TIMEOUT_NANOS = SECONDS.toNanos(3);

  private final PendingCleanups cleanups = new PendingCleanups();
  private final EventLoop loop;
  private final Backend backend;
  private final Participant participant;
  private final AbdRegisters abd;
  private final WatchService watches;
  private final Executor userCode;
  private final Map<Object, Runnable> onClose = new LinkedHashMap<>();
  private final Map<Class<?>, Object> parts = new ConcurrentHashMap<>();

  public ClientContext(ClientRuntime runtime, Backend backend) {
    TicketGenerator tickets = new TicketGenerator(runtime.newParticipantId());
    this.loop = runtime.loop();
    this.backend = backend;
    this.userCode = runtime.userCode();
    this.participant =
        new Participant(
            loop,
            backend.quorum(),
            tickets,
            runtime.userCode(),
            runtime.ticketCache(),
            runtime::contested,
            runtime.meters());
    this.abd = new AbdRegisters(backend.quorum(), tickets, runtime.meters());
    this.watches = backend.openWatches(participant);
  }

  public EventLoop loop() {
    return loop;
  }

  public ReplicaSetClient replicas() {
    return requireNativeNodes("this call");
  }

  /** See {@link Backend#requireNativeNodes}. */
  public ReplicaSetClient requireNativeNodes(String what) {
    return backend.requireNativeNodes(what);
  }

  public QuorumClient quorum() {
    return backend.quorum();
  }

  public Participant participant() {
    return participant;
  }

  public WatchService watches() {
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
    long nanos = QuorateClient.DEFAULT_TIMEOUT.toNanos();
    Consumer<Outcome<Cell>> ended =
        outcome ->
            then.accept(
                outcome instanceof Outcome.Success<Cell> done
                    ? Optional.of(done.result())
                    : Optional.empty());
    if (kind == CellKind.PROPOSAL) {
      participant.submit(
          name,
          Command.READ_STATE.map(state -> new Cell(Stamp.ZERO, StateHeader.encode(state))),
          nanos,
          ended);
    } else {
      PendingCall.within(loop, nanos, call -> abd.read(kind, name, call), ended);
    }
  }

  /** The one part of this kind that all views of the client share. Any thread may call this. */
  public <T> T shared(Class<T> kind, Supplier<T> make) {
    return kind.cast(parts.computeIfAbsent(kind, absent -> make.get()));
  }

  public ClassicObjectCache classicObjects() {
    return shared(ClassicObjectCache.class, ClassicObjectCache::new);
  }

  public PendingCleanups cleanups() {
    return cleanups;
  }

  /** The future completes when the back end has been closed. */
  public CompletableFuture<?> close() {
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

  public <R extends @Nullable Object> CallRequest<R> invoke(String name, Operation<R> operation) {
    return invoke(name, 0, operation);
  }

  public <R extends @Nullable Object> CallRequest<R> invoke(
      String name, int bytes, Operation<R> operation) {
    Kind kind = operation.isReadOnly() ? Kind.READ : Kind.UPDATE;
    return new CallRequest<>(kind, name, bytes, call -> participant.submit(name, operation, call));
  }

  public CallRequest<Cell> read(CellKind kind, String name) {
    return new CallRequest<>(
        Kind.REGISTER_READ, shown(kind, name), 0, call -> abd.read(kind, name, call));
  }

  public CallRequest<Cell> write(CellKind kind, String name, byte[] value) {
    return new CallRequest<>(
        Kind.REGISTER_WRITE,
        shown(kind, name),
        value.length,
        call -> abd.write(kind, name, value, call));
  }

  public CallRequest<KeyValue.Page> list(String prefix, String after, int limit) {
    ReplicaSetClient replicas = requireNativeNodes("a listing");
    return new CallRequest<>(
        Kind.LIST,
        prefix,
        ListPageReader.PAGE_BYTES,
        call -> new ListPageReader(loop, replicas, participant, prefix, limit, call).scan(after));
  }

  /** Runs blocking code on a worker. The loop cannot see how far that has got. */
  public <R extends @Nullable Object> CallRequest<R> onWorker(String name, Supplier<R> code) {
    return new CallRequest<>(
        name,
        0,
        call -> {
          call.markSent();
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
