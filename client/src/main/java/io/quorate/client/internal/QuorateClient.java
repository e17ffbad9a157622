package io.quorate.client.internal;

import io.quorate.client.AtomicRegister;
import io.quorate.client.ClassicHandle;
import io.quorate.client.Counter;
import io.quorate.client.Election;
import io.quorate.client.FifoQueue;
import io.quorate.client.KeyValue;
import io.quorate.client.Lock;
import io.quorate.client.Quorate;
import io.quorate.client.Semaphore;
import io.quorate.client.internal.call.Backend;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.call.ClientRuntime;
import io.quorate.client.internal.call.PendingCalls;
import io.quorate.client.internal.call.Waits;
import io.quorate.client.internal.classic.ClassicObjectHandle;
import io.quorate.client.internal.kv.ReplicatedKeyValue;
import io.quorate.client.internal.lock.GatewayLeases;
import io.quorate.client.internal.lock.LeaseAcquirer;
import io.quorate.client.internal.lock.ReplicatedElection;
import io.quorate.client.internal.lock.ReplicatedSemaphore;
import io.quorate.client.internal.metrics.MemberReachabilityReporter;
import io.quorate.client.internal.object.ReplicatedCounter;
import io.quorate.client.internal.object.ReplicatedObject;
import io.quorate.client.internal.queue.ReplicatedQueue;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.register.ReplicatedMemory;
import io.quorate.client.internal.register.ReplicatedRegister;
import io.quorate.client.internal.wire.Address;
import io.quorate.construction.SharedObject;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import io.quorate.construction.internal.type.user.UserOperations;
import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The SDK on a platform. */
public final class QuorateClient implements Quorate {
  public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(5);

  public final CallExecutor caller;
  public final ClientContext context;
  private final SharedManagers managers;
  private final Runnable onClose;

  private QuorateClient(
      CallExecutor caller, ClientContext context, SharedManagers managers, Runnable onClose) {
    this.caller = caller;
    this.context = context;
    this.managers = managers;
    this.onClose = onClose;
  }

  public static QuorateClient open(ClientRuntime runtime, List<Address> endpoints) {
    ReplicaSetClient replicas = new ReplicaSetClient(runtime.loop(), runtime.network());
    QuorateClient client = open(runtime, new NativeBackend(runtime.loop(), replicas));
    runtime.loop().execute(() -> replicas.connect(endpoints));
    if (!runtime.meters().equals(ClientMetrics.NONE)) {
      runtime
          .loop()
          .execute(new MemberReachabilityReporter(client.context, runtime.meters())::start);
    }
    return client;
  }

  public static QuorateClient open(ClientRuntime runtime, Backend backend) {
    PendingCalls calls = new PendingCalls(runtime.loop(), backend::timeoutCause, runtime.meters());
    ClientContext context = new ClientContext(runtime, backend);
    SharedManagers managers = new SharedManagers(context, calls);
    Supplier<CompletableFuture<?>> lastTask =
        () -> {
          calls.close();
          managers.close();
          return context.close();
        };
    return new QuorateClient(
        new CallExecutor(runtime, calls, DEFAULT_TIMEOUT.toNanos()),
        context,
        managers,
        () -> runtime.shutDown(lastTask));
  }

  public static Duration checkTimeout(Duration timeout) {
    if (timeout.isNegative() || timeout.isZero()) {
      throw new IllegalArgumentException("the timeout must be above zero");
    }
    return timeout;
  }

  public boolean hasPendingCalls() {
    return caller.calls().hasPending();
  }

  /** For a node's own work, on the loop. */
  public ClientContext context() {
    return context;
  }

  /** The time that each call may take. */
  public Duration timeout() {
    return Duration.ofNanos(caller.timeoutNanos());
  }

  @Override
  public KeyValue keyValue() {
    return new ReplicatedKeyValue(caller, context);
  }

  @Override
  public Counter counter(String name) {
    return new ReplicatedCounter(caller, context, ObjectNames.checkName(name));
  }

  @Override
  public <S> SharedObject<S> object(String name, S initial, Codec<S> codec) {
    return new ReplicatedObject<>(
        caller, context, ObjectNames.checkName(name), new UserOperations<>(initial, codec));
  }

  @Override
  public <T> AtomicRegister<T> register(String name, T initial, Codec<T> codec) {
    return new ReplicatedRegister<>(
        () -> caller, context, CellKind.REGISTER, ObjectNames.checkName(name), initial, codec);
  }

  @Override
  public <S> ClassicHandle<S> classicObject(String name, S initial, Codec<S> codec) {
    return new ClassicObjectHandle<>(caller, context, ObjectNames.checkName(name), initial, codec);
  }

  @Override
  public <T> FifoQueue<T> queue(String name, Codec<T> codec) {
    context.requireNativeNodes(
        "a queue"); // Nodes return dead consumers' items, and forget segments.
    return new ReplicatedQueue<>(
        caller, context, managers.queues(), ObjectNames.checkName(name), codec);
  }

  @Override
  public Memory memory(String name) {
    return new ReplicatedMemory(
        () -> caller, caller.timeoutNanos(), context, ObjectNames.checkName(name) + "\0m");
  }

  @Override
  public Lock lock(String name) {
    return lock(name, LeaseSpec.DEFAULT_LEASE);
  }

  @Override
  public Lock lock(String name, Duration lease) {
    return new ReplicatedSemaphore(acquirer(name), LeaseSpec.lock(lease));
  }

  @Override
  public Semaphore semaphore(String name, int permits) {
    return semaphore(name, permits, LeaseSpec.DEFAULT_LEASE);
  }

  @Override
  public Semaphore semaphore(String name, int permits, Duration lease) {
    return new ReplicatedSemaphore(acquirer(name), LeaseSpec.semaphore(permits, lease));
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

  private LeaseAcquirer acquirer(String name) {
    return new LeaseAcquirer(caller, managers.leases(), ObjectNames.checkName(name));
  }

  @Override
  public QuorateClient withTimeout(Duration timeout) {
    long nanos = Waits.toNanos(checkTimeout(timeout));
    return new QuorateClient(caller.withTimeout(nanos), context, managers, onClose);
  }

  @Override
  public void close() {
    onClose.run();
  }
}
