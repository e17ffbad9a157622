package io.quorate.client.internal.call;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.UnavailableException;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.construction.internal.pipelined.Participant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What all features of one client share: the loop, the participant, the watches, and the steps of
 * closing. Any thread may use the accessors and build requests. All else runs on the loop.
 */
public final class ClientContext {
  /** Reads a register for {@link #readThrough}. */
  public interface RegisterReader {
    void read(CellKind kind, String name, PendingCall<Cell> call);
  }

  /** How long a client that closes waits for its leases and items to be given back. */
  private static final long CLOSE_TIMEOUT_NANOS = SECONDS.toNanos(3);

  private final PendingCleanups cleanups = new PendingCleanups();
  private final EventLoop loop;
  private final Backend backend;
  private final Participant participant;
  private final RegisterReader registerReader;
  private final Map<Object, Runnable> closeHooks = new LinkedHashMap<>();

  public ClientContext(EventLoop loop, Backend backend, RegisterReader registerReader) {
    this.loop = loop;
    this.backend = backend;
    this.participant = backend.participant();
    this.registerReader = registerReader;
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

  /**
   * Throws if a member is known to run the first release. Any thread may call this.
   *
   * @param what the feature, for the exception's message
   */
  public void requireUpgradedNodes(String what) {
    if (backend.quorum() instanceof ReplicaSetClient replicas && replicas.hasOutdatedMember()) {
      throw new UnavailableException(
          "not applied: " + what + " needs all members upgraded, and one runs an earlier release");
    }
  }

  public Participant participant() {
    return participant;
  }

  public BackgroundCalls backgroundCalls() {
    return new BackgroundCalls(loop, participant);
  }

  public WatchService watches() {
    return backend.watches();
  }

  public PendingCleanups cleanups() {
    return cleanups;
  }

  /** The request that applies an operation with small arguments to an object. */
  public <R extends @Nullable Object> CallRequest<R> invoke(String name, Operation<R> operation) {
    return invoke(name, 0, operation);
  }

  /** The request that applies an operation, whose arguments take so many bytes, to an object. */
  public <R extends @Nullable Object> CallRequest<R> invoke(
      String name, int bytes, Operation<R> operation) {
    var kind = operation.isReadOnly() ? ClientMetrics.Kind.READ : ClientMetrics.Kind.UPDATE;
    return new CallRequest<>(kind, name, bytes, call -> participant.submit(name, operation, call));
  }

  /**
   * Reads on behalf of a client that lacks the right to write back what it found. A node calls
   * this. The result is empty if the read fails.
   */
  public void readThrough(CellKind kind, String name, Consumer<Optional<Cell>> then) {
    Operation<Cell> readState =
        Command.READ_STATE.map(state -> new Cell(Stamp.ZERO, StateHeader.encode(state)));
    PendingCall.<Cell>within(
        loop,
        BackgroundCalls.TIMEOUT_NANOS,
        kind == CellKind.PROPOSAL
            ? call -> participant.submit(name, readState, call)
            : call -> registerReader.read(kind, name, call),
        outcome -> then.accept(outcome.fold(Optional::of, failure -> Optional.empty())));
  }

  /** Runs the task when the client closes, unless that is cancelled first. */
  public Cancellable onClose(Runnable task) {
    Object key = new Object();
    closeHooks.put(key, task);
    return () -> closeHooks.remove(key);
  }

  /** Runs the close hooks, waits a little for the clean-ups, and then closes the backend. */
  public CompletableFuture<?> close() {
    List.copyOf(closeHooks.values()).forEach(Runnable::run);
    CompletableFuture<Boolean> cleanedUp = new CompletableFuture<>();
    Cancellable timer = loop.schedule(CLOSE_TIMEOUT_NANOS, () -> cleanedUp.complete(false));
    cleanups.whenIdle(() -> cleanedUp.complete(true));
    // This needs a task of its own, because the last clean-up ends inside the backend's code.
    return cleanedUp.thenRunAsync(
        () -> {
          timer.cancel();
          backend.close();
        },
        loop);
  }
}
