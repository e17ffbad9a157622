package io.quorate.client.internal;

import static java.util.Objects.requireNonNull;

import io.quorate.client.AtomicRegister;
import io.quorate.client.Counter;
import io.quorate.client.Election;
import io.quorate.client.FifoQueue;
import io.quorate.client.KeyValue;
import io.quorate.client.Lease;
import io.quorate.client.Lock;
import io.quorate.client.ObjectStore;
import io.quorate.client.Quorate;
import io.quorate.client.Routing;
import io.quorate.client.Semaphore;
import io.quorate.client.Transaction;
import io.quorate.client.internal.admin.AdminClient;
import io.quorate.client.internal.admin.MembershipAdmin;
import io.quorate.client.internal.call.Backend;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.call.ClientRuntime;
import io.quorate.client.internal.call.PendingCalls;
import io.quorate.client.internal.call.Waits;
import io.quorate.client.internal.catalog.ReplicatedCatalog;
import io.quorate.client.internal.classic.ClassicObjectHandle;
import io.quorate.client.internal.lock.GatewayLeases;
import io.quorate.client.internal.lock.LeaseAcquirer;
import io.quorate.client.internal.lock.ReplicatedElection;
import io.quorate.client.internal.lock.ReplicatedSemaphore;
import io.quorate.client.internal.metrics.MemberReachabilityReporter;
import io.quorate.client.internal.queue.ReplicatedQueue;
import io.quorate.client.internal.register.AbdRegisters;
import io.quorate.client.internal.register.ReplicatedMemory;
import io.quorate.client.internal.register.ReplicatedRegister;
import io.quorate.client.internal.store.ClusterAccess;
import io.quorate.client.internal.store.ReplicatedCounter;
import io.quorate.client.internal.store.ReplicatedKeyValue;
import io.quorate.client.internal.store.ReplicatedObjectStore;
import io.quorate.client.internal.transaction.TransactionRunner;
import io.quorate.client.internal.wire.Address;
import io.quorate.construction.SharedObject;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.cell.TicketGenerator;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.TypeFilter;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The implementation of {@link Quorate}. It wires a client's parts together and hands out the
 * handles. An instance is one view of a client: {@link #withTimeout} makes another, which differs
 * only in its {@link CallExecutor}.
 */
public final class QuorateClient implements Quorate {
  public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(5);

  private final CallExecutor executor;
  private final ClientContext context;
  private final AbdRegisters registers;
  private final SharedManagers managers;

  /** Null for the runtime's own, which is worked out only if a lock needs it. */
  private final @Nullable String label;

  private QuorateClient(
      CallExecutor executor,
      ClientContext context,
      AbdRegisters registers,
      SharedManagers managers,
      @Nullable String label) {
    this.label = label;
    this.executor = executor;
    this.context = context;
    this.registers = registers;
    this.managers = managers;
  }

  /** Opens a client of Quorate's own nodes. It returns at once, and connects in the background. */
  public static QuorateClient open(ClientRuntime runtime, List<Address> endpoints) {
    return open(runtime, endpoints, Routing.AUTO);
  }

  public static QuorateClient open(
      ClientRuntime runtime, List<Address> endpoints, Routing routing) {
    QuorateClient client =
        open(
            runtime,
            newParticipant -> new NativeBackend(runtime, endpoints, routing, newParticipant));
    if (!runtime.metrics().equals(ClientMetrics.NONE)) {
      runtime
          .loop()
          .execute(() -> MemberReachabilityReporter.start(client.context, runtime.metrics()));
    }
    return client;
  }

  public static QuorateClient open(ClientRuntime runtime, Backend.Factory factory) {
    EventLoop loop = runtime.loop();
    TicketGenerator tickets = new TicketGenerator(runtime.newParticipantId());
    Backend backend =
        factory.open(
            (quorum, helpers) ->
                new Participant(
                    loop,
                    quorum,
                    tickets,
                    runtime.userCode(),
                    runtime.ticketCache(),
                    helpers,
                    runtime.metrics()));
    AbdRegisters registers = new AbdRegisters(backend.quorum(), tickets, runtime.metrics());
    ClientContext context = new ClientContext(loop, backend, registers::read);
    PendingCalls calls = new PendingCalls(loop, backend::timeoutCause, runtime.metrics());
    return new QuorateClient(
        new CallExecutor(runtime, calls, DEFAULT_TIMEOUT.toNanos()),
        context,
        registers,
        new SharedManagers(context, calls, registers),
        null);
  }

  public static Duration checkTimeout(Duration timeout) {
    if (timeout.isNegative() || timeout.isZero()) {
      throw new IllegalArgumentException("the timeout must be above zero");
    }
    return timeout;
  }

  public boolean hasPendingCalls() {
    return executor.calls().hasPending();
  }

  /** For a node's own work, on the loop. */
  public ClientContext context() {
    return context;
  }

  /** For backups and restores. */
  public AdminClient admin() {
    return new AdminClient(executor, context, registers);
  }

  public MembershipAdmin membership() {
    return new MembershipAdmin(executor, context);
  }

  /** The time that each call may take. */
  public Duration timeout() {
    return Duration.ofNanos(executor.timeoutNanos());
  }

  @Override
  public KeyValue keyValue() {
    return new ReplicatedKeyValue(access());
  }

  /** For the gateway and the command, which work on stored states of any type. */
  public ClusterAccess access() {
    return new ClusterAccess(executor, context);
  }

  @Override
  public <T> ObjectStore<T> objects(Codec<T> codec) {
    return new ReplicatedObjectStore<>(access(), codec);
  }

  @Override
  public <R extends @Nullable Object> R transact(Function<? super Transaction, R> function) {
    return transactions().run(function);
  }

  @Override
  public <R extends @Nullable Object> CompletableFuture<R> transactAsync(
      Function<? super Transaction, R> function) {
    return transactions().runAsync(function);
  }

  public TransactionRunner transactions() {
    return new TransactionRunner(executor, context);
  }

  @Override
  public ReplicatedCatalog catalog() {
    return new ReplicatedCatalog(access(), this::classicObject, TypeFilter.ANY);
  }

  @Override
  public Lease session(String prefix, Duration lease) {
    return newSession(prefix, lease).acquire();
  }

  @Override
  public CompletableFuture<Lease> sessionAsync(String prefix, Duration lease) {
    return newSession(prefix, lease).acquireAsync();
  }

  /** A name with this prefix that nobody has used. */
  public String newSessionName(String prefix) {
    long random = executor.runtime().newParticipantId();
    return requireNonNull(prefix, "prefix") + "session-" + HexFormat.of().toHexDigits(random);
  }

  private ReplicatedSemaphore newSession(String prefix, Duration lease) {
    return new ReplicatedSemaphore(
        acquirer(newSessionName(prefix)), labelled(LeaseSpec.session(lease)));
  }

  @Override
  public Counter counter(String name) {
    return new ReplicatedCounter(access(), ObjectNames.checkName(name));
  }

  @Override
  public <S> SharedObject<S> object(String name, S initial, Codec<S> codec) {
    return objects(codec).object(name, initial);
  }

  @Override
  public <T> AtomicRegister<T> register(String name, T initial, Codec<T> codec) {
    return new ReplicatedRegister<>(
        () -> executor, registers, CellKind.REGISTER, ObjectNames.checkName(name), initial, codec);
  }

  @Override
  public <S> ClassicObjectHandle<S> classicObject(String name, S initial, Codec<S> codec) {
    return new ClassicObjectHandle<>(
        executor, context, managers.classicObjects(), ObjectNames.checkName(name), initial, codec);
  }

  @Override
  public <T> FifoQueue<T> queue(String name, Codec<T> codec) {
    // Only nodes return dead consumers' items, and delete the segments that are used up.
    context.requireNativeNodes("a queue");
    return new ReplicatedQueue<>(
        executor,
        context,
        managers.queues(),
        managers.leases(),
        ObjectNames.checkName(name),
        codec);
  }

  @Override
  public Memory memory(String name) {
    String prefix = ObjectNames.memoryPrefix(ObjectNames.checkName(name));
    return new ReplicatedMemory(
        () -> executor, executor.timeoutNanos(), context.loop(), registers, prefix);
  }

  @Override
  public Lock lock(String name) {
    return lock(name, LeaseSpec.DEFAULT_LEASE);
  }

  @Override
  public Lock lock(String name, Duration lease) {
    return new ReplicatedSemaphore(acquirer(name), labelled(LeaseSpec.lock(lease)));
  }

  @Override
  public Semaphore semaphore(String name, int permits) {
    return semaphore(name, permits, LeaseSpec.DEFAULT_LEASE);
  }

  @Override
  public Semaphore semaphore(String name, int permits, Duration lease) {
    return new ReplicatedSemaphore(acquirer(name), labelled(LeaseSpec.semaphore(permits, lease)));
  }

  @Override
  public Election election(String name) {
    return election(name, LeaseSpec.DEFAULT_LEASE);
  }

  @Override
  public Election election(String name, Duration lease) {
    return new ReplicatedElection(acquirer(name), context, LeaseSpec.election(lease));
  }

  /** For a gateway, whose callers renew their leases by themselves. */
  public GatewayLeases remoteLeases(String name) {
    return new GatewayLeases(acquirer(name), context);
  }

  /** A view of this client that shows under another label among holders and waiters. */
  public QuorateClient withLabel(String text) {
    return new QuorateClient(executor, context, registers, managers, text);
  }

  private LeaseSpec labelled(LeaseSpec spec) {
    return spec.withValue(label != null ? label : executor.runtime().label());
  }

  private LeaseAcquirer acquirer(String name) {
    return new LeaseAcquirer(executor, managers.leases(), ObjectNames.checkName(name));
  }

  @Override
  public QuorateClient withTimeout(Duration timeout) {
    long nanos = Waits.toNanos(checkTimeout(timeout));
    return new QuorateClient(executor.withTimeout(nanos), context, registers, managers, label);
  }

  @Override
  public void close() {
    executor.runtime().shutDown(this::closeOnLoop);
  }

  /** Ends the calls first, so that none can take a lease or an item while those are given back. */
  private CompletableFuture<?> closeOnLoop() {
    executor.calls().close();
    managers.close();
    return context.close();
  }
}
